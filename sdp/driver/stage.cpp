#include "sdp/driver/stage.hpp"

#include "sdp/driver/run.hpp"

namespace specbundle::sdp {
namespace {

/// `proved` is what came of a try for the optimum. Nothing unless that ends the run.
std::optional<Result> accept(const Job& job, Run& run, std::optional<Result> proved) {
  if (proved && proved->status != Status::stalled) return proved;
  if (!proved || proved->errors.dual > job.options.tolerance) run.note_failed_proof();
  return {};
}

/// A cutoff or a ray.
std::optional<Result> other_answer(Job& job, Run& run, const Verdict& verdict) {
  const Iterate now = run.iterate();
  if (verdict.may_pass_cutoff) {
    if (auto result = cutoff_result(job, now)) return result;
    run.distrust_estimates();
  }
  if (verdict.may_be_unbounded) {
    const Factor ray = now.formulation.problem.to_user({.factor = now.engine.factor(), .is_ray = true}).factor;
    if (auto result = unbounded_result(job.problem, ray, job.options)) return result;
  }
  if (!verdict.may_be_infeasible) return {};
  return infeasible_result(job.problem, Certifier(job, now.formulation).ray(now.latest), job.options);
}

std::optional<Status> reason_to_stop(const Job& job, const Verdict& verdict) {
  if (verdict.cannot_pass_cutoff && job.options.give_up) return Status::cutoff_unreachable;
  if (const auto reason = job.reason_to_stop()) return reason;
  if (const auto reason = job.budget.due()) return reason;
  if (verdict.has_stalled || job.cuts().size() > job.options.max_cuts) return Status::stalled;
  return {};
}

Result seek_optimum(Job& job, const Stage& stage, Run& run) {
  if (job.options.iteration_limit == 0) return run.stop(Status::iteration_limit);
  try {
    if (job.is_abandoned()) throw Stopped();
    while (true) {
      const Verdict verdict = run.advance();
      if (verdict.may_be_optimal) {
        std::optional<Result> proved = optimal_result(job, run.iterate());
        // The engine's X is optimal, and R has too few columns for it.
        if (proved && proved->status == Status::stalled && is_capped(*proved, job.options) &&
            proved->errors.primal > 2 * job.options.tolerance)
          return run.stop(Status::stalled);
        if (auto result = accept(job, run, std::move(proved))) return std::move(*result);
      }
      if (auto result = other_answer(job, run, verdict)) return std::move(*result);
      if (const auto reason = reason_to_stop(job, verdict)) return run.stop(*reason);
      if (stage.yields(run.forecast(), run.iterate().engine.pace().grown_work)) return run.stop(Status::stalled);
    }
  } catch (const Stopped&) {
    return job.is_abandoned() ? unstarted_result(job) : run.stop(job.cause_of_stop());
  }
}

/// Without a known trace, y cannot be moved into the interior afterwards, so the run must aim there. `unproved` is
/// optimal but for its bound, and stands unless a better answer is found. An earlier y must not lend it a bound: that
/// may lie across a duality gap, and would vouch for a false value.
Result seek_bound(Job& job, const Stage& stage, Run& run, Result unproved) {
  const double work = stage.work_for_bound(run.forecast().spent(), run.iterate().engine.pace().escapes);
  if (work == 0) return unproved;
  const double last_chance = job.budget.spent.work + work;
  const auto affordable = [&] {
    return 2 * kPerturbedShare * run.iterate().allowed_gap() / std::max(run.iterate().engine.primal_trace(), 1.0);
  };
  run.perturb(affordable());
  try {
    while (job.budget.spent.work < last_chance) {
      const Verdict verdict = run.advance();
      const bool may_be_done = verdict.may_be_optimal || verdict.may_be_inside;
      const bool completes = !job.options.separator && may_complete(run.iterate(), unproved, job.options);
      std::optional<Result> proved = may_be_done || completes ? optimal_result(job, run.iterate()) : std::nullopt;
      if (proved && proved->bound_kind < BoundKind::probabilistic) proved.reset();
      if (proved && completes) {
        if (Result joint = completed(job, unproved, *proved); joint.status != Status::stalled) return joint;
      }
      if (auto result = may_be_done ? accept(job, run, std::move(proved)) : std::nullopt) return std::move(*result);
      if (auto result = other_answer(job, run, verdict)) return std::move(*result);
      if (reason_to_stop(job, verdict)) break;
      // The perturbation has drawn X to a larger trace, and so costs more than the gap allows.
      if (may_be_done && 2 * affordable() < run.iterate().formulation.problem.perturbation) run.perturb(affordable());
    }
  } catch (const Stopped&) {
    return unproved;
  }
  return unproved;
}

}  // namespace

Result run_stage(Job& job, const Stage& stage, std::unique_ptr<Formulation> formulation, const Point& start) {
  Run run(job, *stage.engine, std::move(formulation), start);
  Result result = seek_optimum(job, stage, run);
  const Formulation& last = run.iterate().formulation;
  const auto lacks_bound = [&] {
    return result.status == Status::optimal && result.bound_kind < BoundKind::probabilistic;
  };
  const bool may_find_bound =
      !last.problem.trace.derived() && !last.seeks_feasibility && last.problem.obstacle == nullptr;
  if (lacks_bound() && may_find_bound && !job.reason_to_stop()) result = seek_bound(job, stage, run, std::move(result));
  if (lacks_bound()) result = with_dual_error_measured(job, std::move(result));
  result.stepsize = run.iterate().engine.stepsize();
  return result;
}

Result stop_at_once(Job& job, std::unique_ptr<Formulation> formulation, const Point& start) {
  Run run(job, lightest_engine(), std::move(formulation), start);
  Result result = run.stop(job.options.iteration_limit == 0 ? Status::iteration_limit : job.cause_of_stop());
  result.stepsize = start.stepsize;
  return result;
}

}  // namespace specbundle::sdp
