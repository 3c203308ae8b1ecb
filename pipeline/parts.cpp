#include "pipeline/parts.hpp"

#include "pipeline/finish.hpp"
#include "proof/bound.hpp"

namespace specbundle::pipeline {
namespace {

// Each part's errors are relative to 1 plus its size, and that 1 counts only once in the whole.
constexpr double kToleranceShare = 0.7;

/// `sum` is that of the parts before. Only the last part gets the cutoff.
Options options_for(Index part, const Parts& parts, const Result& sum, const Options& whole) {
  Options own = whole;
  if (parts.count > 1) own.tolerance *= kToleranceShare;
  own.offset = parts.count == 1 ? whole.offset + parts.constant : 0;
  if (part + 1 < parts.count || sum.bound_kind == BoundKind::none) own.cutoff.reset();
  if (own.cutoff) own.cutoff = (Rounded{*own.cutoff} + Rounded{-sum.bound}).lower();
  if (whole.on_progress) {
    own.on_progress = [&](Progress progress) {
      progress.dual_estimate += sum.dual_objective;
      progress.primal_objective += sum.primal_objective;
      whole.on_progress(progress);
    };
  }
  if (whole.on_checkpoint)
    own.on_checkpoint = [&, part](const Point& point) { whole.on_checkpoint(parts.whole_with(part, point)); };
  return own;
}

}  // namespace

Result solve_in_turn(const Parts& parts, Budget& budget, const Options& options) {
  Result sum;
  sum.status = Status::optimal;
  sum.primal_objective = sum.dual_objective = parts.constant;
  sum.errors.dual = 0;
  proof::Bound::counted({parts.constant}).state_in(sum);
  for (Index part = 0; part < parts.count; ++part) {
    const auto solve = [&](const Options& own) { return parts.solve(part, own); };
    Result result = budget.run(options_for(part, parts, sum, options), solve, part + 1 < parts.count ? 0.5 : 1);
    if (is_ray(result)) return result;
    (proof::Bound(sum) + proof::Bound(result)).state_in(sum);
    if (!result.remark.empty()) sum.remark = result.remark;
    // A cutoff speaks of the sum, and an interruption ends all later solves too, so the later status counts.
    if (result.status != Status::optimal) sum.status = result.status;
    sum.primal_objective += result.primal_objective;
    sum.dual_objective += result.dual_objective;
    sum.errors.dual = std::max(sum.errors.dual, result.errors.dual);
    if (options.on_checkpoint && !budget.must_stop())
      budget.checkpoint_if_due([&] { options.on_checkpoint(parts.whole_with(part, result)); });
  }
  return sum;
}

}  // namespace specbundle::pipeline
