// The path of one solve: on a face or in parts if it has such, and as one piece by presolve and the engines in turn.
#include "base/arithmetic.hpp"
#include "base/steps.hpp"
#include "base/thread_scope.hpp"
#include "pipeline/attain.hpp"
#include "pipeline/pipeline.hpp"
#include "sdp/driver/by_parts.hpp"
#include "sdp/driver/by_prices.hpp"
#include "sdp/driver/on_face.hpp"
#include "sdp/driver/stage.hpp"
#include "specbundle/solver.hpp"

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
  const bool may_have_bound = formulation->problem.obstacle == nullptr;
  for (const Stage& stage : make_schedule(formulation->problem, job.options)) {
    const EngineKind& engine = *stage.engine;
    if (engine.needs_spare_columns && best && is_capped(*best, job.options)) break;
    if (!engine.shares_threads) job.prover().wait_for_analysis();
    if (best || job.is_abandoned()) StopScope::poll();
    if (!formulation || !(engine.uses_null_spaces || formulation->problem.null_spaces.empty()))
      formulation = job.formulate(engine.uses_null_spaces);
    const ThreadScope threads(stage.threads(job.options.threads));
    const bool takes_over =
        best && !(engine.needs_near_start && pipeline::largest(best->errors) > pipeline::kFarFromOptimal);
    const Stopwatch stopwatch;
    try {
      Result result = run_stage(job, stage, std::exchange(formulation, nullptr), takes_over ? *best : start);
      if (!best || pipeline::gives_way(*best, result)) best = std::move(result);
    } catch (const dense::Overflow&) {
      if (!best) throw;  // Otherwise the earlier engine's answer stands.
    }
    add_step({engine.name, stopwatch.seconds()}, job.budget.spent.steps);
    const bool lacks_bound = may_have_bound && best->status == Status::optimal && best->bound_kind == BoundKind::none;
    const bool goes_on =
        best->status == Status::stalled || (lacks_bound && stage.leaves_bound_to_rival(job.budget.spent.work));
    if (!goes_on || job.cuts().size() > job.options.max_cuts) break;
  }
}

/// `best` is an earlier answer that stalled.
Result find_answer(Job& job, const Point& start, std::optional<Result> best) {
  std::unique_ptr<Formulation> formulation;
  try {
    formulation = job.formulate(true);
    if (auto result = evident_result(job, *formulation)) return std::move(*result);
    run_stages(job, start, formulation, best);
  } catch (const Stopped&) {  // while a stage was chosen or set up
    if (!best && !job.begin()) return unstarted_result(job);
    if (!best) return stop_at_once(job, formulation ? std::move(formulation) : job.formulate(true), start);
    if (best->status == Status::stalled) best->status = job.cause_of_stop();
  }
  return std::move(*best);
}

Result solve_as_one(Problem& problem, const Options& options, Point start, Stopwatch stopwatch, const Result* stalled) {
  Job job(problem, options, start.cuts, stopwatch);
  Result result = find_answer(job, start, stalled != nullptr ? std::optional(*stalled) : std::nullopt);
  if (pipeline::is_ray(result)) result.cuts = job.cuts().rows();
  if (pipeline::is_limit(result.status) && job.seconds_left() > 0)
    result = at_least_as_good_as(std::move(start), job, std::move(result));
  job.budget.account(result);
  return result;
}

/// Empty if the problem is best solved as it is.
pipeline::Pipeline<Result>::Reformulation first_route(Problem& problem, const proof::Face& face, const Options& options,
                                                      const Point& start, Budget& budget) {
  if (options.separator) return {};  // A cut could join two parts.
  if (options.reduce_to_face && can_solve_on(face, problem) && options.iteration_limit > 0)
    return [&, point = start](const Options& wanted) mutable {
      return solve_on_face(problem, face, wanted, point, budget);
    };
  if (ByParts by_parts(problem, budget, start); by_parts.applies()) return by_parts;
  // Its X is a sum of several, and it takes many iterations to have one.
  const bool is_free = options.model == BlockModel::automatic && options.refine && options.max_rank >= order(problem) &&
                       options.iteration_limit > 0;
  if (auto joined = is_free ? find_joined_block(problem) : std::nullopt)
    return ByPrices(problem, std::move(*joined), budget, start);
  return {};
}

Result solve_by_routes(Problem& problem, const proof::Face& face, const Options& options, Point start, Budget& budget) {
  auto route = first_route(problem, face, options, start, budget);
  if (!route) return solve_as_one(problem, options, std::move(start), budget.stopwatch(), nullptr);

  pipeline::Pipeline<Result> pipeline(budget, options, pipeline::yardstick_of(problem),
                                      [&](Result& result) { measure(problem, result); });
  pipeline.attempt(std::exchange(route, nullptr));
  pipeline.attempt([&](const Options& wanted) {
    return budget.run(wanted,
                      [&](const Options& own) { return solve_as_one(problem, own, start, {}, pipeline.best()); });
  });
  return std::move(pipeline).answer();
}

}  // namespace

Result solve_validated(Problem& problem, const Options& options, Point start) {
  Budget budget(options);
  const StandardArithmetic arithmetic;
  const ThreadScope threads(1);
  const StopScope own_limits;  // Those of a caller, whose oracle this may be, do not reach in.
  drop_unanswered_cuts(options.separator, start);
  const proof::Face face = proof::find_face(problem);
  Result result = solve_by_routes(problem, face, options, std::move(start), budget);
  // Only now, as a ray is the better evidence where there is one.
  const bool is_settled =
      result.infeasibility_proved || result.status == Status::dual_infeasible || result.status == Status::cutoff;
  if (!is_settled && face.is_empty) state_infeasible_on_face(result);
  proof::bound_if_infeasible(result, Goal::maximise);
  pipeline::attain(problem, options, solve_from, result);
  return result;
}

}  // namespace specbundle::sdp
