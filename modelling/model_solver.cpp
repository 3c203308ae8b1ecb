#include <algorithm>
#include <cmath>
#include <span>
#include <utility>

#include "base/arithmetic.hpp"
#include "modelling/cones/cones.hpp"
#include "modelling/nonnegative.hpp"
#include "pipeline/pipeline.hpp"
#include "proof/measure.hpp"
#include "proof/orientation.hpp"

namespace specbundle {

struct ModelSolver::State {
  std::vector<Variable> variables;
  modelling::Cones cones;
  proof::Orientation orientation;
  Index cone_rows;
  Solver solver;
  std::vector<modelling::Placed> first_placed = cones.placed();
  Point last_ray = {};  // of the standard form

  [[nodiscard]] RowHandle standard(RowHandle row) const {
    const auto number = static_cast<std::int64_t>(row);
    require(number >= 0 && number < INT64_MAX - cone_rows, "no row has this handle");
    return RowHandle{number + cone_rows};
  }

  [[nodiscard]] Restriction standard(const Restriction& restriction) const {
    const auto [keep, drop, sign] = restriction;
    const modelling::Placed& at = cones.holding(keep);
    require((at.cone == Cone::semidefinite || at.cone == Cone::doubly_nonnegative) && &cones.holding(drop) == &at &&
                keep != drop,
            "it needs two different indices of one semidefinite or doubly nonnegative variable");
    require(sign >= 0 || at.cone == Cone::semidefinite, "a doubly nonnegative variable has no opposite rows");
    return {keep + at.standard - at.first, drop + at.standard - at.first, sign};
  }

  /// After the solver has removed an index from the variable that has this one.
  void shrink(Index index) {
    --variables[&cones.holding(index) - cones.placed().data()].order;
    cones = modelling::Cones(variables);
  }

  /// Of the standard form in `inner`, with the options and the answer in the model's terms.
  ModelResult solve(Solver& inner, const Options& options);
};

namespace modelling {
namespace {

using proof::Orientation;

SymmetricMatrix with_sign(double sign, SymmetricMatrix matrix) {
  if (sign > 0) return matrix;
  for (Entry& entry : matrix.entries) entry.value = -entry.value;
  for (RankOne& term : matrix.rank_ones) term.weight = -term.weight;
  for (Operator& op : matrix.operators) {
    if (op.multiply) op.multiply = [inner = std::move(op.multiply)](const Factor& in) { return Factor(-inner(in)); };
  }
  return matrix;
}

/// Leaves the result the model's own rows and the caller's cuts. Those of X >= 0 become its entry duals.
void keep_own_rows(const Cones& cones, Index cone_rows, ModelResult& result) {
  std::vector<Row> cuts = std::exchange(result.cuts, {});
  if (result.dual.size() == 0) {
    std::ranges::copy_if(cuts, std::back_inserter(result.cuts),
                         [&](const Row& cut) { return !is_nonnegative_entry(cones, cut); });
    return;
  }
  Index kept = result.dual.size() - std::ssize(cuts);
  for (Index row = kept; Row & cut : cuts) {
    const double multiplier = result.dual[row++];
    if (!is_nonnegative_entry(cones, cut)) {
      result.dual[kept++] = multiplier;
      result.cuts.push_back(std::move(cut));
    } else if (multiplier != 0) {
      const Entry& entry = cut.matrix.entries[0];
      const Placed& at = *std::prev(std::ranges::upper_bound(cones.placed(), entry.row, {}, &Placed::standard));
      const auto [low, high] = std::minmax(entry.row, entry.col);
      result.entry_duals.push_back({low + at.first - at.standard, high + at.first - at.standard, multiplier});
    }
  }
  result.dual = result.dual.segment(cone_rows, kept - cone_rows).eval();
}

Options standard_options(Options options, const Cones& cones, const Orientation& orientation) {
  require(!options.separator || cones.is_plain(),
          "a separator needs variables that are semidefinite, doubly nonnegative or nonnegative");
  require(!options.trace_bound || cones.keeps_trace(), "a trace bound cannot cover free or second-order variables");
  options = orientation.standard(std::move(options));
  if (options.on_checkpoint) {
    options.on_checkpoint = [orientation, own = std::move(options.on_checkpoint)](Point point) {
      point.dual *= orientation.sign();
      own(point);
    };
  }
  return options;
}

}  // namespace
}  // namespace modelling

ModelResult ModelSolver::State::solve(Solver& inner, const Options& options) {
  ModelResult result{
      modelling::solve_nonnegative(cones, inner, modelling::standard_options(options, cones, orientation))};
  const StandardArithmetic arithmetic;
  last_ray = pipeline::is_ray(result) ? static_cast<const Point&>(result) : Point();
  orientation.restate(result, pipeline::is_ray(result));
  if (!pipeline::is_ray(result)) result.start = static_cast<const Point&>(result);
  modelling::keep_own_rows(cones, cone_rows, result);
  cones.read(result);
  return result;
}

Model model_of(Problem problem) {
  Model model{.objective = {std::move(problem.objective)}, .opposites_are_exact = problem.opposites_are_exact};
  const proof::Validator checked(problem.blocks);
  for (const Index block : problem.blocks)
    model.variables.push_back({block < 0 ? Cone::nonnegative : Cone::semidefinite, std::abs(block)});
  model.rows.reserve(problem.rows.size());
  for (Row& row : problem.rows) model.rows.push_back({{std::move(row.matrix)}, row.sense, row.rhs, row.rhs_error});
  return model;
}

ModelSolver::ModelSolver(Model model) {
  const StandardArithmetic arithmetic;
  modelling::Cones cones(model.variables);
  const proof::Orientation orientation(model.goal, {model.constant, model.constant_error});
  Problem problem = cones.empty_problem();
  problem.opposites_are_exact = model.opposites_are_exact;
  const Index cone_rows = std::ssize(problem.rows);
  problem.objective =
      modelling::with_sign(orientation.sign(), cones.standard(std::move(model.objective), "the objective"));
  problem.rows.reserve(problem.rows.size() + model.rows.size());
  for (Index number = 0; Constraint & row : model.rows)
    problem.rows.push_back({cones.standard(std::move(row.left), "row", number++), row.sense, row.rhs, row.rhs_error});
  state_ = std::make_unique<State>(
      State{std::move(model.variables), std::move(cones), orientation, cone_rows, Solver(std::move(problem))});
}

ModelSolver::ModelSolver(const ModelSolver& other) : state_(std::make_unique<State>(*other.state_)) {}
ModelSolver::ModelSolver(ModelSolver&& other) noexcept = default;
ModelSolver& ModelSolver::operator=(const ModelSolver& other) { return *this = ModelSolver(other); }
ModelSolver& ModelSolver::operator=(ModelSolver&& other) noexcept = default;
ModelSolver::~ModelSolver() = default;

ModelResult ModelSolver::solve(const Options& options) {
  Budget budget(options);
  const StandardArithmetic arithmetic;
  Solver& solver = state_->solver;
  const pipeline::Yardstick yardstick = pipeline::yardstick_of(solver.problem(), state_->orientation.goal());
  pipeline::Pipeline<ModelResult> pipeline(budget, options, yardstick, [](ModelResult& result) {
    if (std::isfinite(result.errors.gap))
      result.errors.gap = proof::relative_gap(result.primal_objective, result.dual_objective);
  });
  pipeline.attempt([&](const Options& wanted) {
    return budget.run_attaining(wanted, [&](const Options& own) { return state_->solve(solver, own); });
  });
  // A run that stalls far from feasibility may have missed a ray, which is easier to find without the objective.
  pipeline.attempt([&](Options wanted) -> std::optional<ModelResult> {
    if (pipeline.best()->errors.primal < pipeline::kFarFromOptimal) return {};
    const Problem& problem = solver.problem();
    // Without C, more scalars may have opposite data than the problem's promise covers.
    Solver feasibility({.blocks = problem.blocks, .rows = problem.rows, .free_variables = problem.free_variables});
    wanted.cutoff = wanted.trace_bound = {};
    wanted.on_progress = {};
    wanted.on_checkpoint = {};
    wanted.offset = -state_->orientation.own_value(0);
    ModelResult ray = budget.run(wanted, [&](const Options& own) { return state_->solve(feasibility, own); });
    if (ray.status != Status::primal_infeasible) return {};
    solver.warm_start({});
    return ray;
  });
  return std::move(pipeline).answer();
}

const std::vector<Variable>& ModelSolver::variables() const { return state_->variables; }

Index ModelSolver::position(RowHandle row) const {
  return state_->solver.position(state_->standard(row)) - state_->cone_rows;
}

RowHandle ModelSolver::add_row(Constraint row) {
  const StandardArithmetic arithmetic;
  const RowHandle added = state_->solver.add_row(
      {state_->cones.standard(std::move(row.left), "the new row"), row.sense, row.rhs, row.rhs_error});
  return RowHandle{static_cast<std::int64_t>(added) - state_->cone_rows};
}

void ModelSolver::remove_row(RowHandle row) { state_->solver.remove_row(state_->standard(row)); }

void ModelSolver::set_rhs(RowHandle row, double rhs) { state_->solver.set_rhs(state_->standard(row), rhs); }

void ModelSolver::set_objective(Linear objective) {
  const StandardArithmetic arithmetic;
  state_->solver.set_objective(
      modelling::with_sign(state_->orientation.sign(), state_->cones.standard(std::move(objective), "the objective")));
}

void ModelSolver::set_goal(Goal goal, double constant) {
  const proof::Orientation orientation(goal, {constant});
  if (orientation.sign() != state_->orientation.sign())
    state_->solver.set_objective(modelling::with_sign(-1, state_->solver.problem().objective));
  state_->orientation = orientation;
}

void ModelSolver::merge(Index keep, Index drop, int sign) {
  const Restriction standard = state_->standard(Restriction{keep, drop, sign});
  state_->solver.merge(standard.keep, standard.drop, sign);
  state_->shrink(keep);
}

void ModelSolver::fix(Index index, bool value, Index one) {
  const Restriction standard = state_->standard(Restriction{one, index, 0});
  state_->solver.fix(standard.drop, value, standard.keep);
  state_->shrink(one);
}

std::vector<Place> ModelSolver::places() const {
  const std::vector<Place> standard = state_->solver.places();
  std::vector<Place> places;
  for (auto now = state_->cones.placed().begin(); const modelling::Placed& at : state_->first_placed) {
    for (const auto [index, sign] : std::span(standard).subspan(at.standard, at.order))
      places.push_back({index - now->standard + now->first, sign});
    ++now;
  }
  return places;
}

std::vector<double> ModelSolver::bounds_after(const std::vector<Restriction>& restrictions,
                                              const Options& options) const {
  std::vector<Restriction> standard = restrictions;
  for (Restriction& restriction : standard) restriction = state_->standard(restriction);
  Options own = modelling::standard_options(options, state_->cones, state_->orientation);
  own.separator = modelling::with_nonnegative_entries(state_->cones, own, 1);
  std::vector<double> bounds = state_->solver.bounds_after(standard, own);
  for (double& bound : bounds) bound = state_->orientation.own_bound(bound);
  return bounds;
}

void ModelSolver::warm_start(Point start) {
  start.dual *= state_->orientation.sign();
  state_->solver.warm_start(std::move(start));
}

const Problem& ModelSolver::problem() const { return state_->solver.problem(); }

Problem ModelSolver::standard_form() const {
  Problem problem = state_->solver.problem();
  append_nonnegative_rows(state_->cones, problem.rows);
  return problem;
}

Result ModelSolver::standard_answer(const ModelResult& result) const {
  Result standard{pipeline::is_ray(result) ? state_->last_ray : result.start};
  if (!pipeline::is_ray(result)) standard.dual *= state_->orientation.sign();
  std::vector<Row> entries;
  append_nonnegative_rows(state_->cones, entries);
  if (!entries.empty()) static_cast<Point&>(standard) = with_cuts_as_rows(state_->cones, entries, standard);
  const auto standard_value = [&](double own) {
    return state_->orientation.sign() * (own - state_->orientation.own_value(0));
  };
  standard.status = result.status;
  standard.bound_kind = result.bound_kind;
  standard.primal_objective = standard_value(result.primal_objective);
  standard.dual_objective = standard_value(result.dual_objective);
  standard.infeasibility_proved = result.infeasibility_proved;
  standard.proved_without_ray = result.proved_without_ray;
  standard.seconds = result.seconds;
  return standard;
}

ModelResult solve_model(Model model, const Options& options) { return ModelSolver(std::move(model)).solve(options); }

}  // namespace specbundle
