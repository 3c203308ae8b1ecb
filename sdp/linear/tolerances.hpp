// The user's error measures, applied to quantities of the reduced problem.
#pragma once

#include <cmath>

#include "sdp/presolve/reduced.hpp"

namespace specbundle::sdp {

struct Tolerances {
  Tolerances(const Problem& problem, const Reduced& reduced, double wanted, double largest_cost);

  [[nodiscard]] double primal_error(const Vector& residual) const { return residual.cwiseProduct(row_weights).norm(); }
  [[nodiscard]] double dual_error(double eigenvalue) const { return std::max(0.0, eigenvalue) * dual_weight; }
  /// What a gap is divided by.
  [[nodiscard]] double gap_scale(double primal, double dual) const { return unit + std::abs(primal) + std::abs(dual); }

  [[nodiscard]] double allowed_gap(double objective) const { return tolerance * gap_scale(objective, objective); }

  /// Whether X, with this <C,X> and A(X), is so large that it shows the objective to be unbounded.
  [[nodiscard]] bool is_ray(double objective, const Vector& rows) const;

  double tolerance;
  Vector row_weights;
  double dual_weight;
  /// The 1 in the gap's denominator. It is smaller for a tiny objective, which would otherwise count as solved at once.
  double unit;
  double ray_weight;
};

}  // namespace specbundle::sdp
