// A weighted sum of symmetric matrices as computed, with a bound on how far each entry is from the one that is meant.
#pragma once

#include <span>
#include <vector>

#include "base/rounded.hpp"
#include "base/sparse_cholesky.hpp"
#include "specbundle/symmetric_matrix.hpp"

namespace specbundle::proof {

template <typename Part>
struct Weighted {
  double weight;
  const Part* part;
  /// The weight that is meant may be this far off. Not for a matrix that holds an operator.
  double radius = 0;
};

/// Points into the summands, which must outlive it.
struct Enclosure {
  UpperMatrix sparse;
  /// Parallel to sparse.values: the data's own errors, and those of the products and sums.
  std::vector<double> errors;
  /// Each weight stands in for the term's own, and is rounded down, which can only make the sum less positive.
  std::vector<Weighted<RankOne>> rank_ones;
  std::vector<Weighted<Operator>> operators;

  /// For a block of order 1 that is known to be exactly 0.
  void clear_scalar(Index index);

  [[nodiscard]] bool is_finite() const;
  /// For positive weights w, any matrix within `errors` of 0 is above -Diag(errors w / w). This is that diagonal.
  [[nodiscard]] Vector error_margin(const Vector& weights) const;
};

/// The sum of the summands and `shift` times the identity.
Enclosure enclose(Index order, std::span<const Weighted<SymmetricMatrix>> summands, double shift = 0);

}  // namespace specbundle::proof
