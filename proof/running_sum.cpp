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

RunningSum::RunningSum(Budget& budget, Options options, Index count, double constant)
    : budget_(budget), options_(std::move(options)), count_(count) {
  total_.status = Status::optimal;
  total_.bound = total_.primal_objective = total_.dual_objective = constant;
  total_.bound_kind = BoundKind::certified;
}

Options RunningSum::next_options() {
  const bool is_last = added_ + 1 == count_;
  Options next = budget_.next(options_, is_last ? 1 : 0.5);
  next.failure_probability = options_.failure_probability / real(count_);
  next.offset = count_ == 1 ? options_.offset + total_.primal_objective : 0;
  if (!is_last || std::isinf(total_.bound)) next.cutoff.reset();
  if (next.cutoff) next.cutoff = (Rounded{*next.cutoff} + Rounded{-total_.bound}).lower();
  if (options_.on_progress) {
    next.on_progress = [this, observe = std::move(next.on_progress)](Progress progress) {
      progress.dual_estimate += total_.dual_objective;
      progress.primal_objective += total_.primal_objective;
      observe(progress);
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
  budget_.charge(part);
}

Result RunningSum::total() const {
  Result result = total_;
  if (result.status == Status::cutoff) result.status = Status::stalled;
  if (options_.cutoff && result.bound <= *options_.cutoff) result.status = Status::cutoff;
  return result;
}

}  // namespace specbundle::proof
