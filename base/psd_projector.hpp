// Projects matrices on the psd cone, where each is close to the one before. While they stay near the last one that was
// decomposed, the projection's derivative there takes the place of a new decomposition, at a tenth of its cost.
#pragma once

#include "base/dense.hpp"

namespace specbundle {

/// The least of  (s - value)^2 / 2 - weight log s.
inline double barrier_root(double value, double weight) {
  if (weight == 0) return std::max(value, 0.0);
  const double root = std::sqrt(value * value + 4 * weight);
  return value > 0 ? (value + root) / 2 : 2 * weight / (root - value);
}

/// What an iteration asks of one projection.
struct Leeway {
  /// The length of its last step. An error that is small beside it does no harm.
  double step = 0;
  bool needs_exact = true;
};

class PsdProjector {
 public:
  /// Both matrices are lower triangles. With a weight, the nearest when -weight log det counts too.
  Matrix project(Matrix symmetric, double weight, Leeway leeway);
  /// R, with R R' the last exact projection, and its longest columns first.
  [[nodiscard]] const Matrix& root() const { return root_; }

 private:
  void decompose(Matrix symmetric, double weight);
  Matrix to_first_order(const Matrix& symmetric);

  Matrix centre_, root_;
  dense::Eigenpairs pairs_;
  double weight_ = 0;
  Matrix slopes_;  // the divided differences that are needed, once they are
  // The error of first order over the square of the distance from the centre, as last measured.
  double curvature_ = kInfinity;
};

}  // namespace specbundle
