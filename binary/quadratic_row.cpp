#include "binary/quadratic_row.hpp"

#include <algorithm>

namespace specbundle::binary {
namespace {

constexpr Index kDenseWork = 16;  // for each entry of a DenseSide, which also limits its memory

/// One side of a row, as  least <= linear'x + x'products x / 2,  on the row's own variables.
class DenseSide {
 public:
  DenseSide(const WholeRow& row, int sign, const std::vector<int>& variables)
      : size_(std::ssize(variables)),
        least_(sign > 0 ? row.lower : -row.upper),
        linear_(size_),
        gains_(size_),
        swings_(size_),
        products_(size_ * size_) {
    const auto place = [&](int variable) { return std::ranges::lower_bound(variables, variable) - variables.begin(); };
    for (const auto& [first, second, weight] : row.terms) {
      const Index one = place(first), other = place(second);
      if (one == other) linear_[one] = sign * weight;
      if (one != other) products_[one * size_ + other] = products_[other * size_ + one] = sign * weight;
      for (const Index end : {one, other}) {
        gains_[end] += one == other ? sign * weight : std::max<Wide>(sign * weight, 0);
        swings_[end] += 2 * size_of(weight);
      }
    }
    for (const Wide gain : gains_) room_ += std::max<Wide>(gain, 0);
    room_ -= 2 * least_;
  }

  [[nodiscard]] bool may_conflict(Index one, Index other) const { return swings_[one] + swings_[other] > room_; }

  [[nodiscard]] bool allows(Index one, int one_value, Index other, int other_value) const {
    const Wide *by_one = &products_[one * size_], *by_other = &products_[other * size_];
    const auto change = [](Wide product, int value) { return 2 * product * value - std::max<Wide>(product, 0); };
    Wide room = 2 * (linear_[one] * one_value + (linear_[other] + by_one[other] * one_value) * other_value - least_);
    for (Index k = 0; k < size_ && room < 0; ++k) {
      if (k == one || k == other) continue;
      room += std::max<Wide>(gains_[k] + change(by_one[k], one_value) + change(by_other[k], other_value), 0);
    }
    return room >= 0;
  }

 private:
  Index size_;
  Wide least_;
  std::vector<Wide> linear_;
  // These three are doubled. For each variable: the most that it adds, and the most that fixing it takes from the room.
  std::vector<Wide> gains_, swings_;
  Wide room_ = 0;
  std::vector<Wide> products_;
};

}  // namespace

WholeRow linear_consequence(const WholeRow& row, int sign, int order) {
  if (row.is_linear()) return {};
  WholeRow linear{{}, 2 * (sign > 0 ? row.lower : -row.upper), 0};
  for (const auto& [first, second, weight] : row.terms) {
    if (first != second && sign * weight < 0) continue;
    for (const int variable : {first, second}) linear.terms.push_back({variable, variable, sign * weight});
  }
  linear.upper = linear.range().second;
  return linear.contracted({order, {}});
}

Index add_conflicts_of_products(const WholeRow& row, Index most_work, std::vector<Conflict>& conflicts) {
  std::vector<int> variables;
  for (const Term& term : row.terms) variables.insert(variables.end(), {term.first, term.second});
  std::ranges::sort(variables);
  variables.erase(std::unique(variables.begin(), variables.end()), variables.end());
  const Index size = std::ssize(variables);
  const auto [least, most] = row.range();
  Index work = 0;
  for (const int sign : {1, -1}) {
    if ((sign > 0 ? row.lower <= least : row.upper >= most) || kDenseWork * size * size > most_work) continue;
    work += kDenseWork * size * size;
    const DenseSide side(row, sign, variables);
    for (Index other = 1; other < size && work < most_work; ++other) {
      for (Index one = 0; one < other; ++one) {
        for (int values = 0; values < 4 && side.may_conflict(one, other); ++values, work += size) {
          if (!side.allows(one, values / 2, other, values % 2))
            conflicts.push_back({variables[one], variables[other], values / 2, values % 2});
        }
      }
    }
  }
  return work;
}

}  // namespace specbundle::binary
