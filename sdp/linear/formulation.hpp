// The reduced problem with its products, and with the user's error measures in its units. It is made anew when cuts
// come or go.
#pragma once

#include <cmath>

#include "sdp/linear/linear_map.hpp"
#include "specbundle/options.hpp"

namespace specbundle::sdp {

/// A point of the reduced problem with estimates of the top eigenvalue of S there.
struct DualPoint {
  Vector dual;
  double lower = -kInfinity;
  double upper = kInfinity;
  /// What a proof may add to the eigenvalue without spoiling the bound, given the gap at that time.
  double margin = 0;
};

/// A perturbation of C costs twice this share of the allowed gap. The perturbed problem is solved to this share of the
/// tolerance.
inline constexpr double kPerturbedShare = 0.25;

class Formulation {
 public:
  /// Throws std::invalid_argument if the scales do not fit in doubles. `largest_cost` is max |C(i,j)|.
  Formulation(const Problem& user, Reduced reduced, const Options& options, double largest_cost);
  Formulation(const Formulation&) = delete;
  Formulation& operator=(const Formulation&) = delete;

  /// Rows that an engine has added after ours count as the heaviest of ours.
  [[nodiscard]] double primal_error(const Vector& residual) const;
  /// The residual of the rows, without what lies on the allowed side of an inequality.
  [[nodiscard]] Vector violation(const Image& image) const;
  [[nodiscard]] double dual_error(double eigenvalue) const { return std::max(0.0, eigenvalue) * dual_weight_; }
  /// What a gap is divided by.
  [[nodiscard]] double gap_scale(double primal, double dual) const;
  [[nodiscard]] double allowed_gap(double objective) const { return tolerance * gap_scale(objective, objective); }
  /// Whether X, with this <C,X> and A(X), is so large that it shows the objective to be unbounded.
  [[nodiscard]] bool is_ray(double objective, const Vector& rows) const;

  /// The dual objective that a proof would give at best.
  [[nodiscard]] double estimate(const DualPoint& point) const;
  /// The bound that follows once the top eigenvalue is proved to be at most `ceiling`. It may be infinite.
  [[nodiscard]] double bound_at(const DualPoint& point, double ceiling) const;

  Reduced problem;
  LinearMap map;
  double tolerance;
  /// C = 0, so y = 0 is optimal if any X is feasible.
  bool seeks_feasibility;

 private:
  Vector row_weights_;
  double heaviest_row_;
  double dual_weight_;
  // The 1 in the gap's denominator. It is smaller for a tiny objective, which would otherwise count as solved at once.
  double unit_;
  double offset_;
  double ray_weight_;
  double promised_trace_;
};

}  // namespace specbundle::sdp
