// The path of one solve: presolve, choose the models, and run them in turn until one has an answer.
#include "base/arithmetic.hpp"
#include "base/steps.hpp"
#include "base/thread_scope.hpp"
#include "sdp/driver/by_parts.hpp"
#include "sdp/driver/run.hpp"

namespace specbundle::sdp {
namespace {

/// A cut counts only while the present separator stands for it.
void drop_unanswered_cuts(const Separator& separator, Point& start) {
  Index row = start.dual.size() - std::ssize(start.cuts);
  Index kept = row;
  std::erase_if(start.cuts, [&](const Row& cut) {
    const bool stays = stands_for(separator, cut);
    if (stays && start.dual.size() > 0) start.dual[kept++] = start.dual[row];
    ++row;
    return !stays;
  });
  if (start.dual.size() > 0) start.dual.conservativeResize(kept);
}

/// Leaves the best answer in `best`, also when it throws Stopped. A stage takes the formulation.
void run_stages(Job& job, const Point& start, std::unique_ptr<Formulation>& formulation, std::optional<Result>& best) {
  const StopScope stops(proof::has_limits(job.options) ? [&] { return job.reason_to_stop().has_value(); }
                                                       : std::function<bool()>());
  for (const Stage& stage : make_schedule(formulation->problem, job.options)) {
    if (stage.needs_spare_columns && best && is_capped(*best, job.options)) break;
    if (!stage.shares_threads) job.prover.wait_for_analysis();
    if (best) StopScope::poll();
    if (!formulation || !(stage.uses_null_spaces || formulation->problem.null_spaces.empty()))
      formulation = job.formulate(stage.uses_null_spaces);
    const ThreadScope threads(stage.threads);
    const bool takes_over = best && !(largest(best->errors) > stage.worst_start);
    const Stopwatch stopwatch;
    try {
      Result result = Run(job, stage, std::exchange(formulation, nullptr), takes_over ? *best : start).to_the_end();
      best = best ? better_of(std::move(*best), std::move(result)) : std::move(result);
    } catch (const dense::Overflow&) {
      if (!best) throw;  // Otherwise the earlier model's answer stands.
    }
    add_step({name_of(stage), stopwatch.seconds()}, job.effort.steps);
    if (best->status != Status::stalled && !deserves_bound(*best, stage, job.effort.work)) break;
  }
}

Result find_answer(Job& job, const Point& start) {
  std::optional<Result> best = solve_by_parts(job, start);
  if (best && best->status != Status::stalled) return std::move(*best);
  std::unique_ptr<Formulation> formulation = job.formulate(true);
  if (const Vector& ray = formulation->problem.contradiction; ray.size() > 0) {
    if (auto result = infeasible_result(job, ray)) return std::move(*result);
  }
  if (auto result = zero_result(job, *formulation)) return std::move(*result);
  try {
    run_stages(job, start, formulation, best);
  } catch (const Stopped&) {  // while a stage was chosen or set up
    if (!best)
      return Run(job, lightest_stage(), formulation ? std::move(formulation) : job.formulate(true), start).end_now();
    if (best->status == Status::stalled) best->status = job.cause_of_stop();
  }
  return std::move(*best);
}

bool is_limit(Status status) {
  return status == Status::time_limit || status == Status::iteration_limit || status == Status::interrupted;
}

}  // namespace

Result solve_validated(Problem& problem, const Options& options, Point start) {
  const StandardArithmetic arithmetic;
  const ThreadScope threads(1);
  const StopScope own_limits;  // Those of a caller, whose oracle this may be, do not reach in.
  drop_unanswered_cuts(options.separator, start);
  Job job(problem, options, std::move(start.cuts));
  Result result = find_answer(job, start);
  const bool has_same_rows = !options.separator || job.effort.iterations == 0;
  if (is_limit(result.status) && has_same_rows && job.seconds_left() > 0)
    result = at_least_as_good_as(start.dual, job, std::move(result));
  if (options.cutoff && result.bound <= *options.cutoff) result.status = Status::cutoff;
  result.iterations = job.effort.iterations;
  result.descent_steps = job.effort.descent_steps;
  result.matvecs = job.effort.matvecs;
  result.gradients = job.effort.gradients;
  result.steps = std::move(job.effort.steps);
  result.seconds = job.seconds();
  return result;
}

}  // namespace specbundle::sdp
