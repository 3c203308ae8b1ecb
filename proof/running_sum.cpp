#include "proof/running_sum.hpp"

#include <algorithm>
#include <cmath>

#include "base/dense.hpp"
#include "base/rounded.hpp"

namespace specbundle::proof {
namespace {

double add_bounds(double first, double second) {
  if (first == 0 || !std::isfinite(first + second)) return first + second;
  return printable_bound((Rounded{first} + Rounded{second}).upper());
}

BoundKind weaker(BoundKind first, BoundKind second) {
  const BoundKind least = std::min(first, second);
  return least == BoundKind::certified ? std::max(first, second) : least;
}

}  // namespace

RunningSum::RunningSum(Options options, Index count, double constant) : options_(std::move(options)), count_(count) {
  total_.status = Status::optimal;
  total_.bound = total_.primal_objective = total_.dual_objective = constant;
  total_.bound_kind = BoundKind::certified;
}

Options RunningSum::next_options() const {
  const bool is_last = added_ + 1 == count_;
  const double seconds = stopwatch_.seconds();
  Options next = options_;
  next.time_limit = std::max(0.0, options_.time_limit - seconds) / (is_last ? 1 : 2);
  next.iteration_limit = std::max<Index>(0, options_.iteration_limit - total_.iterations);
  next.failure_probability /= real(count_);
  next.offset = count_ == 1 ? options_.offset + total_.primal_objective : 0;
  if (!is_last || std::isinf(total_.bound)) next.cutoff.reset();
  if (next.cutoff) next.cutoff = (Rounded{*next.cutoff} + Rounded{-total_.bound}).lower();
  if (options_.on_progress) {
    next.on_progress = [this, seconds](Progress progress) {
      progress.iteration += total_.iterations;
      progress.seconds += seconds;
      progress.dual_estimate += total_.dual_objective;
      progress.primal_objective += total_.primal_objective;
      options_.on_progress(progress);
    };
  }
  return next;
}

void RunningSum::add(const Result& part) {
  ++added_;
  total_.bound = add_bounds(total_.bound, part.bound);
  total_.bound_kind = std::isinf(total_.bound) ? BoundKind::none : weaker(total_.bound_kind, part.bound_kind);
  total_.dual_radius = std::max(total_.dual_radius, part.dual_radius);
  if (!part.remark.empty()) total_.remark = part.remark;
  // A cutoff speaks of the sum, and an interruption ends all later solves too, so the later status counts.
  if (part.status != Status::optimal) total_.status = part.status;
  total_.primal_objective += part.primal_objective;
  total_.dual_objective += part.dual_objective;
  total_.iterations += part.iterations;
  total_.descent_steps += part.descent_steps;
  total_.matvecs += part.matvecs;
  total_.gradients += part.gradients;
}

Result RunningSum::total() const {
  Result result = total_;
  if (result.status == Status::cutoff) result.status = Status::stalled;
  if (options_.cutoff && result.bound <= *options_.cutoff) result.status = Status::cutoff;
  return result;
}

}  // namespace specbundle::proof
