#include "sdp/driver/session.hpp"

#include "base/thread_scope.hpp"
#include "sdp/driver/phase.hpp"
#include "sdp/driver/plan.hpp"
#include "sdp/measure.hpp"
#include "sdp/validate.hpp"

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
    const Point none;
    const Point& handed_on = whole || !best ? none : *best;
    Result result = Phase(session, std::exchange(formulation, nullptr), kind, best ? handed_on : start).run(work);
    const Status status = result.status;
    if (!best || !stopped_short(status) || largest(result.errors) <= largest(best->errors)) best = std::move(result);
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
      prover(user_problem, user_options) {
  if (can_analyse_early(*this)) prover.start_analysis();
  largest_cost_ = largest_cost(problem);
}

std::optional<Status> Session::stop_reason() const {
  if (options.cancel != nullptr && options.cancel->load()) return Status::interrupted;
  if (seconds() >= options.time_limit) return Status::time_limit;
  return {};
}

std::unique_ptr<Formulation> Session::formulate(bool whole) const {
  const PresolveSettings settings{cuts.permanent_rows(), static_cast<bool>(options.separator), !whole,
                                  options.refine && !options.separator};
  return std::make_unique<Formulation>(problem, reduce(problem, settings), options.tolerance, largest_cost_);
}

Result Session::assemble(Status status, Factor factor, DualAnswer dual) const {
  Result result;
  result.status = status;
  result.primal_objective = inner_product(problem.objective, factor);
  result.dual_objective = dual.objective;
  result.bound = dual.bound.value;
  result.bound_kind = dual.bound.kind;
  result.errors = {violation(problem, row_residuals(problem, factor)) / (1 + right_hand_sides(problem).stableNorm()),
                   dual.error, relative_gap(result.primal_objective, dual.objective)};
  result.dual = std::move(dual.dual);
  result.factor = std::move(factor);
  result.cuts = cuts.cuts();
  return result;
}

std::optional<Result> Session::infeasible(const Vector& ray) const {
  std::optional<Vector> proof = prove_infeasible(problem, ray, options.tolerance);
  if (!proof) return {};
  const double objective = right_hand_sides(problem).dot(*proof);
  return assemble(Status::primal_infeasible, Factor::Zero(order(problem), 1), {std::move(*proof), objective});
}

std::optional<Result> Session::unbounded(Factor factor) const {
  const double objective = inner_product(problem.objective, factor);
  if (!(objective > 0)) return {};
  factor /= std::sqrt(objective);
  if (!(violation(problem, row_residuals(problem, factor, 0)) <= options.tolerance)) return {};
  return assemble(Status::dual_infeasible, std::move(factor), {Vector::Zero(std::ssize(problem.rows)), 0});
}

Result run_session(Problem& problem, const Options& options, Point start) {
  const ThreadScope threads(1);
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
  validate(options);
  const Validator validator(problem.blocks);
  validator.prepare(problem);
  validator.prepare(start, problem);
  return run_session(problem, options, std::move(start));
}

}  // namespace specbundle::sdp
