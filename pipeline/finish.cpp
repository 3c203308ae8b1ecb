#include "pipeline/finish.hpp"

#include <cmath>

#include "proof/bound.hpp"
#include "proof/measure.hpp"

namespace specbundle::pipeline {

Yardstick yardstick_of(const Problem& problem, Goal goal) {
  return {proof::right_hand_sides(problem).stableNorm(), goal};
}

double shortfall(const Result& result, const Yardstick& yardstick, const Options& options) {
  const auto gap_to = [&](double dual) { return proof::strict_gap(result.primal_objective, dual, options.offset); };
  const double proved = result.bound_kind < BoundKind::probabilistic ? result.dual_objective : result.bound;
  const double violation =
      result.errors.primal * ((1 + yardstick.rhs_norm) / proof::strict_rhs_size(yardstick.rhs_norm));
  // Doubles of this size cannot tell smaller gaps from 0.
  const double noise = gap_to(result.primal_objective * (1 + 8 * kUnitRoundoff));
  return std::max(
             {result.errors.gap, result.errors.dual, violation, noise, gap_to(result.dual_objective), gap_to(proved)}) /
         options.tolerance;
}

double finish(Result& result, const Yardstick& yardstick, const Options& options) {
  for (double* error : {&result.errors.primal, &result.errors.dual, &result.errors.gap}) {
    if (std::isnan(*error)) *error = kInfinity;
  }
  const double missed = result.status == Status::optimal ? shortfall(result, yardstick, options) : 0;
  if (result.status == Status::cutoff || !(missed <= 1)) result.status = Status::stalled;
  if (options.cutoff && !is_ray(result) && proof::sign_of(yardstick.goal) * (result.bound - *options.cutoff) <= 0)
    result.status = Status::cutoff;
  return missed;
}

bool gives_way(Result& earlier, const Result& next, Goal goal) {
  if (next.status == Status::optimal || next.infeasibility_proved) return true;
  if (earlier.status == Status::optimal) return false;
  earlier.status = next.status;
  if (next.status != Status::stalled && !is_limit(next.status)) return true;
  // A stalled run may be nearly optimal without a bound, which is worth more than an early bound.
  const bool by_bound =
      next.bound != earlier.bound && (is_limit(next.status) || std::isfinite(next.bound + earlier.bound));
  return by_bound ? proof::Bound(next, goal).value() < proof::Bound(earlier, goal).value()
                  : largest(next.errors) <= largest(earlier.errors);
}

}  // namespace specbundle::pipeline
