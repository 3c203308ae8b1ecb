#include "eigen_oracle/enclosure.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "base/parallel.hpp"

namespace specbundle::eigen_oracle {
namespace {

/// One product, weight * value, on its way to a column.
struct Contribution {
  int row;
  bool exact;
  double value;
};

/// Sums the contributions to one entry, and bounds the error by adding up what each rounding really lost.
void set_entry(std::span<const Contribution> parts, Index place, Enclosure& enclosure) {
  constexpr double kUnderflow = std::numeric_limits<double>::denorm_min();
  double sum = 0;
  double error = 0;
  for (const Contribution& part : parts) {
    const double next = sum + part.value;
    const double taken = next - sum;
    error += std::abs((sum - (next - taken)) + (part.value - taken));  // Knuth's two-sum
    if (!part.exact) error += kUnitRoundoff * std::abs(part.value) + kUnderflow;
    sum = next;
  }
  enclosure.sparse.rows[place] = parts.front().row;
  enclosure.sparse.values[place] = sum;
  enclosure.errors[place] = 2 * error;  // The factor covers the rounding of `error` itself.
}

/// `parts` holds one column after another, and `ends` says where each ends.
void sum_columns(std::span<Contribution> parts, std::span<const Index> ends, Enclosure& enclosure) {
  constexpr Index kColumnsPerSum = 8192;
  const auto for_each_column = [&](auto visit) {
    parallel::for_pieces(std::ssize(ends), kColumnsPerSum, [&](Index first, Index end) {
      for (Index col = first; col < end; ++col)
        visit(col, parts.begin() + (col > 0 ? ends[col - 1] : 0), parts.begin() + ends[col]);
    });
  };
  std::vector<std::int64_t>& starts = enclosure.sparse.starts;
  starts.assign(ends.size() + 1, 0);
  for_each_column([&](Index col, auto first, auto end) {
    std::sort(first, end, [](const Contribution& a, const Contribution& b) { return a.row < b.row; });
    for (auto part = first; part != end; ++part) starts[col + 1] += part == first || part->row != part[-1].row ? 1 : 0;
  });
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  enclosure.sparse.rows.resize(starts.back());
  enclosure.sparse.values.resize(starts.back());
  enclosure.errors.resize(starts.back());
  for_each_column([&](Index col, auto first, auto end) {
    for (Index place = starts[col]; first != end; ++place) {
      const auto last = std::find_if(first, end, [&](const Contribution& part) { return part.row != first->row; });
      set_entry({first, last}, place, enclosure);
      first = last;
    }
  });
}

bool is_exact_product(double left, double right, double product) {
  return right == 0 || (std::abs(product) > 1e-280 && (std::abs(left) == 1 || std::fma(left, right, -product) == 0));
}

}  // namespace

Enclosure enclose(Index order, std::span<const Weighted<SymmetricMatrix>> summands) {
  Enclosure enclosure;
  std::vector<Index> ends(order + 1, 1);  // Every column gets a diagonal entry.
  ends[0] = 0;
  for (const auto& [weight, matrix] : summands) {
    if (weight == 0) continue;
    for (const Entry& entry : matrix->entries) ++ends[std::max(entry.row, entry.col) + 1];
    for (const RankOne& term : matrix->rank_ones) {
      if (term.weight != 0) enclosure.rank_ones.push_back({std::nextafter(weight * term.weight, -kInfinity), &term});
    }
    for (const Operator& term : matrix->operators) enclosure.operators.push_back({weight, &term});
  }
  std::partial_sum(ends.begin(), ends.end(), ends.begin());
  std::vector<Contribution> parts(ends.back());
  for (int col = 0; col < order; ++col) parts[ends[col]++] = {col, true, 0};
  for (const auto& [weight, matrix] : summands) {
    if (weight == 0) continue;
    for (const Entry& entry : matrix->entries) {
      const double product = weight * entry.value;
      parts[ends[std::max(entry.row, entry.col)]++] = {std::min(entry.row, entry.col),
                                                       is_exact_product(weight, entry.value, product), product};
    }
  }
  sum_columns(parts, std::span(ends).first(order), enclosure);
  return enclosure;
}

}  // namespace specbundle::eigen_oracle
