#include "sdp/linear/formulation.hpp"

#include "base/require.hpp"
#include "base/rounded.hpp"
#include "proof/measure.hpp"

namespace specbundle::sdp {

Formulation::Formulation(const Problem& user, Reduced reduced, const Options& options, double largest_cost)
    : problem(std::move(reduced)),
      map(problem),
      tolerance(options.tolerance * (problem.perturbation > 0 ? kPerturbedShare : 1)),
      seeks_feasibility(user.objective.entries.empty() && user.objective.rank_ones.empty() &&
                        user.objective.operators.empty() && user.objective.errors.empty()),
      dual_weight_(problem.objective_scale * problem.slack_gain / (1 + largest_cost)),
      unit_(std::min(1 / problem.value_scale(), 1.0)),
      offset_(options.offset / problem.value_scale()),
      promised_trace_(options.trace_bound.value_or(kInfinity) * problem.slack_gain / problem.primal_scale) {
  const double largest_multiplier = problem.row_scale.cwiseInverse().sum() * std::max(problem.objective_scale, 1.0);
  require(std::isfinite(1e10 * problem.value_scale() + largest_multiplier + problem.row_scale.sum()) &&
              problem.rhs.allFinite(),
          "the sizes of C, the rows and b are so far apart that a double would overflow; rescale them");
  const double rhs_scale = proof::strict_rhs_size(proof::right_hand_sides(user).stableNorm());
  row_weights_ = problem.row_scale * (problem.primal_scale / rhs_scale);
  heaviest_row_ = row_weights_.lpNorm<Eigen::Infinity>();
  ray_weight_ = rhs_scale / problem.value_scale();
}

double Formulation::primal_error(const Vector& residual) const {
  const Index own = row_weights_.size();
  return std::hypot(residual.head(own).cwiseProduct(row_weights_).norm(),
                    heaviest_row_ * residual.tail(residual.size() - own).norm());
}

double Formulation::gap_scale(double primal, double dual) const {
  const double constant = problem.constant / problem.value_scale();
  return unit_ + proof::size_of_objectives(primal + constant, dual + constant, offset_);
}

Vector Formulation::violation(const Image& image) const {
  return (image.rows - problem.rhs).cwiseMax(problem.lower_bounds);
}

bool Formulation::is_ray(double objective, const Vector& rows) const {
  // Far below any tolerance, because a bounded problem with a huge optimum looks like a ray down to 1 / optimum.
  return objective > 0 && rows.norm() <= kCancelled * objective &&
         ray_weight_ * primal_error(rows) <= 0.1 * tolerance * objective;
}

double Formulation::estimate(const DualPoint& point) const {
  return problem.rhs.dot(point.dual) + problem.trace.value * problem.trace.absorbed(point.lower);
}

double Formulation::bound_at(const DualPoint& point, double ceiling) const {
  const double left_over = problem.trace.left_over(ceiling);
  return estimate({point.dual, ceiling}) + (left_over > 0 ? left_over * promised_trace_ : 0);
}

}  // namespace specbundle::sdp
