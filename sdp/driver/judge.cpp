#include "sdp/driver/judge.hpp"

#include "sdp/driver/cut_pool.hpp"

namespace specbundle::sdp {

Verdict Judge::read(const Iterate& iterate, const Distance& distance, double cutoff, bool has_new_rows) {
  const Formulation& formulation = iterate.formulation;
  const Image& image = iterate.engine.image();
  const Pace pace = iterate.engine.pace();
  ++iterations_;
  if (distance.largest() < 0.9 * progress_mark_) {
    progress_mark_ = distance.largest();
    last_progress_ = iterations_;
  }
  if (has_new_rows && pace.starts_afresh) last_progress_ = iterations_;

  Verdict verdict;
  verdict.may_be_optimal = is_ready(iterate, distance);
  verdict.may_be_inside = iterate.best.lower < formulation.problem.perturbation &&
                          formulation.problem.perturbation > 0 && distance.primal <= 1 / kPerturbedShare &&
                          distance.gap <= 2;
  verdict.may_pass_cutoff = formulation.estimate(iterate.best) < cutoff;
  verdict.cannot_pass_cutoff = !verdict.may_pass_cutoff && cutoff > -kInfinity && lowest_optimum(iterate) > cutoff;
  verdict.may_be_unbounded = formulation.is_ray(image.objective, image.rows.cwiseMax(formulation.problem.lower_bounds));
  const bool is_below_zero = formulation.seeks_feasibility && formulation.estimate(iterate.latest) < 0 &&
                             formulation.problem.trace.left_over(iterate.latest.lower) == 0;
  verdict.may_be_infeasible = distance.primal > 1 && (has_fallen_far(iterate) || pace.steps_are_dear || is_below_zero);
  // A run that took long to get here may take long to get further.
  verdict.has_stalled =
      pace.patience == 0 || iterations_ - last_progress_ >= std::max(pace.patience, last_progress_ / 2);
  return verdict;
}

bool Judge::is_ready(const Iterate& iterate, const Distance& distance) {
  // Twice in a row within this share of the allowed gap, the run is getting no closer. The rest is the proof's margin.
  const double near_gap = iterate.formulation.problem.trace.derived() ? 0.8 : 1;
  const bool near = distance.largest() <= 1 && distance.gap <= near_gap;
  const bool ready = near && (was_near_ || distance.gap <= iterate.engine.pace().ready_gap);
  was_near_ = near && !ready;
  return ready;
}

/// Each tenfold fall of the dual objective may be a ray. It is progress only if the eigenvalue does not make up for it,
/// as it does where y diverges because R has too few columns.
bool Judge::has_fallen_far(const Iterate& iterate) {
  const double estimate = iterate.formulation.estimate(iterate.latest);
  if (!(estimate < next_ray_test_)) return false;
  next_ray_test_ = 10 * estimate;
  const double excess = iterate.formulation.problem.trace.left_over(iterate.latest.lower);
  if (estimate + excess * iterate.engine.primal_trace() < 0) last_progress_ = iterations_;
  return true;
}

/// To first order, making X feasible costs at most |y| times its violation.
double Judge::lowest_optimum(const Iterate& iterate) const {
  const Reduced& problem = iterate.formulation.problem;
  const Index rest = problem.rows.size() - problem.unit_rows;
  const double violation = iterate.formulation.violation(iterate.engine.image()).tail(rest).norm();
  if (violation > 0 && iterations_ < kCutRounds) return -kInfinity;
  return iterate.engine.image().objective - iterate.latest.dual.tail(rest).norm() * violation;
}

}  // namespace specbundle::sdp
