#include "sdp/linear/tolerances.hpp"

#include "proof/measure.hpp"

namespace specbundle::sdp {

Tolerances::Tolerances(const Problem& problem, const Reduced& reduced, double wanted, double largest_cost)
    : tolerance(wanted), dual_weight(reduced.objective_scale / (1 + largest_cost)) {
  const double rhs_scale = 1 + proof::right_hand_sides(problem).stableNorm();
  row_weights = reduced.row_scale.cwiseAbs().cwiseInverse() * (reduced.primal_scale / rhs_scale);
  unit = std::min(1 / reduced.value_scale(), 1.0);
  ray_weight = rhs_scale / reduced.value_scale();
}

bool Tolerances::is_ray(double objective, const Vector& rows) const {
  // Far below any tolerance, because a bounded problem with a huge optimum looks like a ray down to 1 / optimum.
  constexpr double kRayResidual = 1e-12;
  return objective > 0 && rows.norm() <= kRayResidual * objective &&
         ray_weight * primal_error(rows) <= 0.1 * tolerance * objective;
}

}  // namespace specbundle::sdp
