// Evidence that a problem or its dual has no solution. Only this class can say that it is a proof.
#pragma once

#include <optional>

#include "specbundle/problem.hpp"

namespace specbundle::proof {

class Ray {
 public:
  /// A y near `dual` with b'y = -1, whose sum of y_i A_i is psd within `tolerance`, and also within 1e-12 of the sizes
  /// of its own diagonal terms. It is a proof if that sum is psd and b'y is negative exactly, or with free variables
  /// if that holds for a point within rounding errors of y.
  static std::optional<Ray> against_primal(const Problem& problem, const Vector& dual, double tolerance);
  /// An R near `factor` with <C,X> = 1, whose A(X) is 0, or on the allowed side of it, within `tolerance`. It is a
  /// proof if this holds exactly for some R (I + W) R' with |W| < 1, with a positive objective.
  static std::optional<Ray> against_dual(const Problem& problem, const Factor& factor, double tolerance);

  /// One of the two is zero.
  [[nodiscard]] const Vector& dual() const { return dual_; }
  [[nodiscard]] const Factor& factor() const { return factor_; }
  [[nodiscard]] bool is_against_primal() const { return factor_.isZero(0); }
  /// Any feasible X has at least this trace, or any feasible y this length. Infinite for a proof.
  [[nodiscard]] double least_size() const { return least_size_; }

 private:
  Ray(Vector dual, Factor factor, double least_size)
      : dual_(std::move(dual)), factor_(std::move(factor)), least_size_(least_size) {}

  Vector dual_;
  Factor factor_;
  double least_size_;
};

}  // namespace specbundle::proof
