#include "sdp/driver/session.hpp"

#include <fmt/format.h>

#include "base/arithmetic.hpp"
#include "base/stop_scope.hpp"
#include "base/thread_scope.hpp"
#include "proof/measure.hpp"
#include "proof/validate.hpp"
#include "sdp/driver/phase.hpp"
#include "sdp/driver/plan.hpp"

namespace specbundle::sdp {
namespace {

bool stopped_short(Status status) {
  return status == Status::stalled || status == Status::time_limit || status == Status::interrupted ||
         status == Status::iteration_limit;
}

/// Presolve and the proof's symbolic analysis each use one thread, so they run side by side if that can pay.
bool can_analyse_early(const Session& session) {
  // The multipliers of inequalities are often zero, and then Z's pattern depends on y.
  const auto is_equality = [](const Row& row) { return row.sense == Sense::equal; };
  return session.options.threads > 1 && order(session.problem) >= kSmallestSharedOrder && !session.options.separator &&
         std::ranges::all_of(session.problem.rows, is_equality);
}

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

Result run_phases(Session& session, const Point& start) {
  std::unique_ptr<Formulation> formulation = session.formulate(false);
  if (const Vector& ray = formulation->problem.contradiction; ray.size() > 0) {
    if (auto result = session.infeasible(ray)) return std::move(*result);
  }
  const Plan plan = make_plan(formulation->problem, session.options);
  const std::array<std::pair<ModelKind, double>, 3> stages = {{{ModelKind::swept, plan.swept ? plan.thin_work : 0},
                                                               {ModelKind::thin, plan.thin_work},
                                                               {ModelKind::whole, plan.whole ? kInfinity : 0}}};
  std::optional<Result> best;
  for (const auto& [kind, work] : stages) {
    if (work == 0) continue;
    const bool whole = kind == ModelKind::whole;
    // Only sweeps give the same answer on any number of threads, and so can make do with those that are free.
    if (kind != ModelKind::swept) session.prover.wait_for_analysis();
    if (!formulation || (whole && !formulation->problem.null_rows.empty())) formulation = session.formulate(whole);
    const ThreadScope threads(whole ? plan.whole_threads : plan.thin_threads);
    // The whole model cannot use a thin one's point.
    const StopScope stops([&] { return session.stop_reason().has_value(); });
    const Point none;
    const Point& handed_on = whole || !best ? none : *best;
    Result result = Phase(session, std::exchange(formulation, nullptr), kind, best ? handed_on : start).run(work);
    const Status status = result.status;
    // A stalled run may be nearly optimal without a bound, which is worth more than an early bound.
    const bool by_bound =
        best && result.bound != best->bound && (status != Status::stalled || std::isfinite(result.bound + best->bound));
    if (!best || !stopped_short(status) ||
        (by_bound ? result.bound < best->bound : largest(result.errors) <= largest(best->errors)))
      best = std::move(result);
    best->status = status;
    if (status != Status::stalled) break;
  }
  return std::move(*best);
}

}  // namespace

Session::Session(Problem& user_problem, const Options& user_options, std::vector<Row> first_cuts)
    : problem(user_problem),
      options(user_options),
      cuts(user_problem, std::move(first_cuts)),
      random(user_options.seed),
      deadline(user_options),
      prover(user_problem, user_options, [this] { return deadline.seconds_left(); }) {
  // A time limit needs the cost of the last proof, unless even a dense factor takes a twentieth of a second.
  const bool needs_cost = options.time_limit < kInfinity && order(problem) > 1500;
  if (needs_cost || can_analyse_early(*this)) prover.start_analysis(options.threads > 1);
  largest_cost_ = proof::largest_cost(problem);
}

std::unique_ptr<Formulation> Session::formulate(bool whole) const {
  const PresolveSettings settings{cuts.permanent_rows(), static_cast<bool>(options.separator), !whole,
                                  options.refine && !options.separator};
  return std::make_unique<Formulation>(problem, reduce(problem, settings), options.tolerance, largest_cost_);
}

Result Session::assemble(Status status, Factor factor, DualAnswer dual) const {
  Result result;
  result.status = status;
  result.primal_objective = proof::inner_product(problem.objective, factor);
  result.dual_objective = dual.objective;
  result.bound = dual.bound.value();
  result.bound_kind = dual.bound.kind();
  result.remark = dual.remark;
  result.errors = {proof::violation(problem, proof::row_residuals(problem, factor)) /
                       (1 + proof::right_hand_sides(problem).stableNorm()),
                   dual.error, proof::relative_gap(result.primal_objective, dual.objective)};
  for (double* error : {&result.errors.primal, &result.errors.dual, &result.errors.gap}) {
    if (std::isnan(*error)) *error = kInfinity;
  }
  result.dual = std::move(dual.dual);
  result.factor = std::move(factor);
  result.cuts = cuts.cuts();
  return result;
}

std::optional<Result> Session::from_ray(const std::optional<proof::Ray>& ray) const {
  if (!ray) return {};
  const bool primal = ray->is_against_primal();
  Result result = assemble(primal ? Status::primal_infeasible : Status::dual_infeasible, ray->factor(),
                           {ray->dual(), proof::dual_objective(problem, ray->dual()).value});
  result.least_solution_size = ray->least_size();
  result.infeasibility_proved = ray->least_size() == kInfinity;
  if (!result.infeasibility_proved) {  // The digits must not overstate it.
    result.remark = fmt::format("the ray holds only within the tolerance. A feasible {} of at least {:.2g}",
                                primal ? "X would need a trace" : "y would need a length", 0.94 * ray->least_size());
  }
  return result;
}

std::optional<Result> Session::infeasible(const Vector& ray) const {
  return from_ray(proof::Ray::against_primal(problem, ray, options.tolerance));
}

std::optional<Result> Session::unbounded(const Factor& factor) const {
  return from_ray(proof::Ray::against_dual(problem, factor, options.tolerance));
}

bool is_accurate(const Result& result, double tolerance) {
  return largest(result.errors) <= tolerance &&
         (result.bound_kind < BoundKind::probabilistic ||
          proof::relative_gap(result.primal_objective, result.bound) <= tolerance);
}

Result run_session(Problem& problem, const Options& options, Point start) {
  const StandardArithmetic arithmetic;
  const ThreadScope threads(1);
  drop_unanswered_cuts(options.separator, start);
  Session session(problem, options, std::move(start.cuts));
  Result result = run_phases(session, start);
  if (options.cutoff && result.bound <= *options.cutoff) result.status = Status::cutoff;
  result.iterations = session.effort.iterations;
  result.descent_steps = session.effort.descent_steps;
  result.matvecs = session.effort.matvecs;
  result.gradients = session.effort.gradients;
  result.seconds = session.seconds();
  return result;
}

Result solve_once(Problem problem, const Options& options, Point start) {
  proof::validate(options);
  const proof::Validator validator(problem.blocks);
  validator.prepare(problem);
  validator.prepare(start, problem);
  return run_session(problem, options, std::move(start));
}

}  // namespace specbundle::sdp
