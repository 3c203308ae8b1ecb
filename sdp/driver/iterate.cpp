#include "sdp/driver/iterate.hpp"

namespace specbundle::sdp {

Distance Iterate::distance() const {
  const Reduced& problem = formulation.problem;
  const Image& image = engine.image();
  const double allowed = allowed_gap();
  const double dual_bias =
      engine.pace().limits_dual_bias ? 0 : problem.trace.left_over(best.lower) * engine.primal_trace();
  Distance result{formulation.primal_error(formulation.violation(image)) / formulation.tolerance,
                  std::abs(formulation.estimate(best) - image.objective) / allowed,
                  std::max(std::abs(latest.dual.dot(problem.rhs - image.rows)), dual_bias) / allowed,
                  formulation.dual_error(problem.trace.left_over(best.lower)) / formulation.tolerance};
  if (formulation.seeks_feasibility) result = {result.primal, 0, 0, 0};
  if (!std::isfinite(result.primal + result.gap + result.bias + result.dual)) result.gap = result.primal = kInfinity;
  return result;
}

Standing Iterate::standing(Standing before) const {
  const Trace& trace = formulation.problem.trace;
  const Image& image = engine.image();
  const Distance now = distance();
  Standing result = before;
  result.goal = kGoalShare * allowed_gap();
  const double primal_bias = std::abs(latest.dual.dot(formulation.problem.rhs - image.rows));
  result.primal = std::max(now.primal, primal_bias / result.goal);
  const double top = trace.value * trace.absorbed(latest.lower) + engine.primal_trace() * trace.left_over(latest.lower);
  const double excess = top - (image.objective - latest.dual.dot(image.rows));
  result.eigenvalue = std::max({std::abs(excess) / result.goal, now.dual, 1e-3});
  result.gap = std::max(std::abs(formulation.estimate(latest) - image.objective) / result.goal, result.eigenvalue);
  return result;
}

}  // namespace specbundle::sdp
