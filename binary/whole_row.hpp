// Rows in whole numbers. Here variables count from 1, and variable 0 always has the value 0. So a merge with it fixes a
// variable.
#pragma once

#include "base/decimal.hpp"
#include "search/contraction.hpp"
#include "specbundle/binary.hpp"

namespace specbundle::binary {

using search::Contraction;
using search::Merge;

/// weight * x[first] * x[second], with first <= second.
struct Term {
  int first = 0;
  int second = 0;
  Wide weight = 0;

  [[nodiscard]] bool is_linear() const { return first == second; }
  auto operator<=>(const Term&) const = default;  // NOLINT(modernize-use-nullptr): a false alarm
};

/// The terms in a contraction's rows, sorted and each once. Returns the constant that they gain.
Wide contract(std::vector<Term>& terms, const Contraction& contraction);

/// lower <= the sum of the terms <= upper
struct WholeRow {
  /// Throws std::invalid_argument with the cause.
  static WholeRow of(const BinaryRow& row, int variables);

  /// With the same solutions, in small numbers. A row that all solutions meet loses its terms.
  [[nodiscard]] WholeRow contracted(const Contraction& contraction) const;
  /// By the common divisor of the weights, which keeps the solutions.
  void divide();
  [[nodiscard]] bool holds(std::span<const int> x) const;
  [[nodiscard]] bool is_linear() const;
  /// The sums of the negative weights, and of the positive ones.
  [[nodiscard]] std::pair<Wide, Wide> range() const;

  std::vector<Term> terms;
  Wide lower = 0;
  Wide upper = 0;
};

/// No solution gives these two variables these values. The first is the lower one.
struct Conflict {
  int first, second;
  int first_value, second_value;

  auto operator<=>(const Conflict&) const = default;  // NOLINT(modernize-use-nullptr): a false alarm
};

using Rows = std::vector<WholeRow>;

/// Each keeps its place.
Rows contracted(const Rows& rows, const Contraction& contraction);
/// Without the rows that always hold. Those with the same terms become one.
Rows joined(Rows rows);
bool hold(const Rows& rows, std::span<const int> x);

}  // namespace specbundle::binary
