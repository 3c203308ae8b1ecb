#include "binary/tabu_search.hpp"

namespace specbundle::binary {
namespace {

// With these, about one step in six is inside the rows.
constexpr double kPriceRise = 1.05;
constexpr double kPriceFall = 1.3;
constexpr double kPriceRange = 1e6;  // to either side of the first
// A row that stays broken becomes dearer than the others, by this much in a step.
constexpr double kWeightRise = 0.02;
constexpr Index kLeastTenure = 2;
constexpr Index kTenureSpread = 10;
constexpr Index kMostScans = 20'000'000;  // of a variable, in a walk of one flip for each
constexpr Index kFlipsBetweenStops = 64;

}  // namespace

TabuSearch::TabuSearch(const Graph& objective, const Rows& rows)
    : arcs_(objective, objective.vertices), exact_rows_(rows), slots_of_(objective.vertices) {
  for (const WholeRow& row : rows) {
    const auto first = static_cast<int>(slots_.size());
    const auto slot_of = [&](int variable) {
      std::vector<int>& own = slots_of_[variable];
      if (own.empty() || own.back() < first) {
        own.push_back(static_cast<int>(slots_.size()));
        slots_.push_back({static_cast<int>(rows_.size()), variable});
      }
      return own.back();
    };
    for (const Term& term : row.terms) {
      const int one = slot_of(term.first), other = slot_of(term.second);
      const auto weight = static_cast<double>(term.weight);
      if (one == other) {
        slots_[one].linear = weight;
      } else {
        slots_[one].partners.emplace_back(other, weight);
        slots_[other].partners.emplace_back(one, weight);
      }
    }
    const auto [least, most] = row.range();
    const auto size = static_cast<double>(most - least);
    is_exact_ = is_exact_ && size < 0x1p53;
    const double doubt = size < 0x1p53 ? 0 : kCancelled * size;
    rows_.push_back({first, static_cast<int>(slots_.size()), static_cast<double>(row.lower) - doubt,
                     static_cast<double>(row.upper) + doubt, real(std::ssize(row.terms)) / std::max(size, 1.0)});
  }
}

class TabuSearch::Walk {
 public:
  Walk(const TabuSearch& search, std::vector<int> x)
      : search_(search),
        x_(std::move(x)),
        gains_(x_.size()),
        harms_(x_.size()),
        free_from_(x_.size()),
        fields_(search.slots_.size()),
        slot_harms_(search.slots_.size()),
        sums_(search.rows_.size()),
        weights_(search.rows_.size(), 1) {
    for (int v = 0; v < std::ssize(x_); ++v) {
      for (const auto [head, weight] : search.arcs_[v]) {
        gains_[v] += x_[v] == x_[head] ? weight : -weight;
        value_ += x_[v] != x_[head] ? weight / 2 : 0;
      }
      first_price_ += v > 0 ? std::abs(gains_[v]) / real(std::ssize(x_)) : 0;
    }
    price_ = first_price_ = std::max(first_price_, 1.0);
    for (int k = 0; const Slot& slot : search.slots_) {
      double products = 0;
      for (const auto& [other, weight] : slot.partners) products += weight * x_[search.slots_[other].variable];
      fields_[k++] = slot.linear + products;
      sums_[slot.row] += x_[slot.variable] * (slot.linear + products / 2);
    }
    for (int row = 0; row < std::ssize(sums_); ++row) {
      refresh(row);
      if (violation(row, sums_[row]) > 0) broken_.push_back(row);
    }
  }

  std::optional<std::vector<int>> run(Index flips, Random& random, const std::function<bool()>& should_stop) {
    const Index spread = std::min<Index>(std::ssize(x_) / 4, kTenureSpread) + 1;
    for (Index step = 0;; ++step) {
      if (broken_.empty() && value_ > best_value_ && (search_.is_exact_ || hold(search_.exact_rows_, x_))) {
        best_ = x_;
        best_value_ = value_;
      }
      if (step == flips || (step % kFlipsBetweenStops == 0 && should_stop && should_stop())) return best_;
      price_ = std::clamp(broken_.empty() ? price_ / kPriceFall : price_ * kPriceRise, first_price_ / kPriceRange,
                          first_price_ * kPriceRange);
      if (!broken_.empty()) {
        const int row = broken_[random() % broken_.size()];
        weights_[row] += kWeightRise;
        refresh(row);
      }
      const int variable = best_flip(step, random);
      flip(variable);
      free_from_[variable] = step + kLeastTenure + static_cast<Index>(random() % spread);
    }
  }

 private:
  [[nodiscard]] double violation(int row, double sum) const {
    const ScaledRow& own = search_.rows_[row];
    return own.unit * std::max({0.0, own.lower - sum, sum - own.upper});
  }

  /// From a random place on, which breaks ties.
  int best_flip(Index step, Random& random) const {
    const auto order = static_cast<int>(x_.size());
    const int first = 1 + static_cast<int>(random() % (order - 1));
    int best = first;
    double best_score = -kInfinity;
    for (const auto& [from, end] : {std::pair(first, order), std::pair(1, first)}) {
      for (int v = from; v < end; ++v) {
        const double score = gains_[v] - price_ * harms_[v];
        if (score > best_score && free_from_[v] <= step) std::tie(best, best_score) = std::pair(v, score);
      }
    }
    return best;
  }

  void refresh(int row) {
    const double now = violation(row, sums_[row]);
    for (int k = search_.rows_[row].first_slot; k < search_.rows_[row].end_slot; ++k) {
      const int variable = search_.slots_[k].variable;
      const double harm = weights_[row] * (violation(row, sums_[row] + (1 - 2 * x_[variable]) * fields_[k]) - now);
      harms_[variable] += harm - std::exchange(slot_harms_[k], harm);
    }
  }

  void flip(int variable) {
    const int change = 1 - 2 * x_[variable];
    x_[variable] += change;
    value_ += std::exchange(gains_[variable], -gains_[variable]);
    for (const auto [head, weight] : search_.arcs_[variable])
      gains_[head] += (2 - 4 * (x_[variable] ^ x_[head])) * weight;
    for (const int k : search_.slots_of_[variable]) {
      const Slot& slot = search_.slots_[k];
      for (const auto& [other, weight] : slot.partners) fields_[other] += change * weight;
      const bool was_broken = violation(slot.row, sums_[slot.row]) > 0;
      sums_[slot.row] += change * fields_[k];
      const bool is_broken = violation(slot.row, sums_[slot.row]) > 0;
      if (is_broken && !was_broken) broken_.push_back(slot.row);
      if (was_broken && !is_broken) std::erase(broken_, slot.row);
      refresh(slot.row);
    }
  }

  const TabuSearch& search_;
  std::vector<int> x_;
  // For each variable: what its flip does to the objective and to the weighted violations, and when it may flip again.
  std::vector<double> gains_, harms_;
  std::vector<Index> free_from_;
  // For each slot: the row's slope in that variable, and the slot's part of the harm.
  std::vector<double> fields_, slot_harms_;
  std::vector<double> sums_, weights_;  // for each row
  std::vector<int> broken_;
  double value_ = 0, price_ = 0, first_price_ = 0;
  std::optional<std::vector<int>> best_;
  double best_value_ = -kInfinity;
};

std::optional<std::vector<int>> TabuSearch::walk(std::vector<int> x, double flips_per_variable, Random& random,
                                                 const std::function<bool()>& should_stop) const {
  const Index order = std::ssize(x);
  const auto flips = static_cast<Index>(flips_per_variable * real(std::min(order - 1, kMostScans / order)));
  return Walk(*this, std::move(x)).run(flips, random, should_stop);
}

}  // namespace specbundle::binary
