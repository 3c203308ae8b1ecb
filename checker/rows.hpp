// Rows in variables that are 0 or 1, and what they force. Variable 0 always has the value 0.
#pragma once

#include "basics.hpp"

namespace check {

/// A variable equals the one with half this number, or is its opposite if the number is odd.
using Member = int;

/// lower <= the sum of weight * x[i] * x[j] <= upper, with 0 < i <= j and no weight 0.
struct Row {
  /// With each variable replaced by its member.
  // A variable is  odd + (1 - 2 odd) x[member / 2].
  [[nodiscard]] Row substituted(const std::vector<Member>& members) const {
    Row result{{}, lower, upper};
    for (const auto& [pair, weight] : terms) {
      const int i = members[pair.first] / 2, j = members[pair.second] / 2;
      const int i_odd = members[pair.first] % 2, j_odd = members[pair.second] % 2;
      if (i_odd == 1 && j_odd == 1) result.lower -= weight;
      if (i_odd == 1 && j_odd == 1) result.upper -= weight;
      if (i > 0 && j_odd == 1) result.terms[{i, i}] += (1 - 2 * i_odd) * weight;
      if (j > 0 && i_odd == 1) result.terms[{j, j}] += (1 - 2 * j_odd) * weight;
      if (i > 0 && j > 0) result.terms[std::minmax(i, j)] += (i_odd == j_odd ? 1 : -1) * weight;
    }
    std::erase_if(result.terms, [](const auto& term) { return term.second == 0; });
    return result;
  }

  /// The sums of the negative weights, and of the positive ones.
  [[nodiscard]] std::pair<Integer, Integer> range() const {
    std::pair<Integer, Integer> ends;
    for (const auto& [pair, weight] : terms) (weight < 0 ? ends.first : ends.second) += weight;
    return ends;
  }

  /// This and the next two keep the solutions.
  void negate() {
    for (auto& [pair, weight] : terms) weight = -weight;
    lower = -std::exchange(upper, Integer(-lower));
  }

  /// By the weights' common divisor.
  void divide() {
    Integer divisor;
    for (const auto& [pair, weight] : terms) divisor = gcd(divisor, weight);
    if (divisor <= 1) return;
    for (auto& [pair, weight] : terms) weight /= divisor;
    lower = -floor_of(Number(-lower) / divisor);
    upper = floor_of(Number(upper) / divisor);
  }

  // If only the upper side binds, a term whose smaller value alone makes it hold need be no larger than that takes.
  void simplify() {
    const auto [least, most] = range();
    lower = std::max(lower, least);
    upper = std::min(upper, most);
    if (lower > upper || (lower == least && upper == most)) {
      *this = {{}, lower > upper ? 1 : 0, 0};
    } else if (const bool is_turned = upper == most; is_turned || lower == least) {
      if (is_turned) negate();
      const Integer excess = range().second - upper;
      for (auto& [pair, weight] : terms) {
        if (weight > excess) upper -= weight - excess;
        if (abs(weight) > excess) weight = sgn(weight) * excess;
      }
      lower = range().first;
      if (is_turned) negate();
    }
    divide();
  }

  std::map<Pair, Integer> terms;
  Integer lower, upper;
};

/// Follows what the rows force, one at a time.
class Propagator {
 public:
  /// Its rows are these, in the variables of the members, and simplified.
  Propagator(const std::vector<Row>& rows, const std::vector<Member>& members, int variables)
      : uses_(variables), values_(variables, kOpen), is_waiting_(rows.size(), 1) {
    for (int number = 0; const Row& row : rows) {
      rows_.emplace_back(row.substituted(members)).simplify();
      for (const auto& [pair, weight] : rows_.back().terms) {
        uses_[pair.first].push_back(number);
        if (pair.first != pair.second) uses_[pair.second].push_back(number);
      }
      waiting_.push_back(number++);
    }
    fix(0, 0);
  }

  [[nodiscard]] const std::vector<Row>& rows() const { return rows_; }
  /// No solution has the values that were fixed.
  [[nodiscard]] bool has_failed() const { return has_failed_; }

  void fix(int variable, int value) {
    assign(variable, value);
    propagate();
  }

  /// Whether no solution has those and also values[v] for each v of `variables`.
  bool refutes(const std::vector<int>& variables, const std::vector<int>& values) {
    if (has_failed_) return true;
    trail_.clear();
    for (const int variable : variables) assign(variable, values[variable]);
    propagate();
    for (const int variable : trail_) values_[variable] = kOpen;
    return std::exchange(has_failed_, false);
  }

 private:
  void assign(int variable, int value) {
    has_failed_ = has_failed_ || values_[variable] == 1 - value;
    if (values_[variable] != kOpen) return;
    values_[variable] = value;
    trail_.push_back(variable);
    for (const int row : uses_[variable]) {
      if (std::exchange(is_waiting_[row], 1) == 0) waiting_.push_back(row);
    }
  }

  // `up` and `down` are what the sides leave beyond the least and the most that the terms can still add up to.
  void force(const Row& row) {
    Integer up = row.upper, down = -row.lower;
    std::vector<const std::pair<const Pair, Integer>*> open;
    for (const auto& term : row.terms) {
      const int one = values_[term.first.first], other = values_[term.first.second];
      if (one == 0 || other == 0) continue;
      const bool is_one = one == 1 && other == 1;
      if (is_one || term.second < 0) up -= term.second;
      if (is_one || term.second > 0) down += term.second;
      if (!is_one) open.push_back(&term);
    }
    has_failed_ = has_failed_ || up < 0 || down < 0 || row.lower > row.upper;
    for (const auto* term : open) {
      const auto [i, j] = term->first;
      const Integer& weight = term->second;
      const auto exceeds = [&](const Integer& room) { return mpz_cmpabs(weight.get_mpz_t(), room.get_mpz_t()) > 0; };
      if (exceeds(weight > 0 ? down : up)) {  // It cannot be 0.
        for (const int variable : {i, j}) assign(variable, 1);
      } else if (exceeds(weight > 0 ? up : down)) {  // It cannot be 1.
        if (i == j || values_[j] == 1) assign(i, 0);
        if (values_[i] == 1) assign(j, 0);
      }
    }
  }

  void propagate() {
    for (std::size_t next = 0; next < waiting_.size(); ++next) {  // NOLINT(modernize-loop-convert): it grows
      is_waiting_[waiting_[next]] = 0;
      if (!has_failed_) force(rows_[waiting_[next]]);
    }
    waiting_.clear();
  }

  static constexpr int kOpen = -1;
  std::vector<Row> rows_;
  std::vector<std::vector<int>> uses_;  // the rows of each variable
  std::vector<int> values_, trail_, waiting_, is_waiting_;
  bool has_failed_ = false;
};

/// Simplified, with a positive first weight, and sorted. Those with the same terms become one.
inline std::vector<Row> normal_form(std::vector<Row> rows) {
  for (Row& row : rows) {
    row.divide();
    row.simplify();
    if (!row.terms.empty() && row.terms.begin()->second < 0) row.negate();
  }
  std::ranges::sort(rows, [](const Row& one, const Row& other) { return one.terms < other.terms; });
  std::vector<Row> joined;
  for (Row& row : rows) {
    if (row.terms.empty() && row.lower <= row.upper) continue;
    if (joined.empty() || joined.back().terms != row.terms) joined.push_back(row);
    joined.back().lower = std::max(joined.back().lower, row.lower);
    joined.back().upper = std::min(joined.back().upper, row.upper);
  }
  return joined;
}

}  // namespace check
