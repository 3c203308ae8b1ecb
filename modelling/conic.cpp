#include "specbundle/conic.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "base/arithmetic.hpp"
#include "base/require.hpp"
#include "modelling/conic_errors.hpp"
#include "modelling/conic_origin.hpp"
#include "modelling/conic_part.hpp"
#include "modelling/system.hpp"
#include "pipeline/pipeline.hpp"

namespace specbundle {
namespace modelling {
namespace {

// A form is given up where it has more rows than any model solves in a moment, and this many times those of the other.
constexpr Index kFewRows = 1000;
constexpr Index kRowRatio = 3;

void validate(const ConicProgram& program) {
  require(program.equalities >= 0 && program.inequalities >= 0, "the number of rows of a cone is negative");
  double rows = static_cast<double>(program.equalities) + static_cast<double>(program.inequalities);
  for (const auto* orders : {&program.second_order, &program.semidefinite}) {
    for (const Index order : *orders) {
      require(order > 0, "a cone's order must be positive");
      const auto size = static_cast<double>(order);
      rows += orders == &program.semidefinite ? size * size : size;
    }
  }
  require(rows == static_cast<double>(program.rhs.size()), "the cones do not have as many rows as rhs");
  require(program.rhs.size() + program.cost.size() <= kLargestOrder, "the program exceeds the limit on its size");
  require(program.cost.allFinite() && std::isfinite(program.constant), "cost has a value that is not finite");
  require(program.rhs.allFinite(), "rhs has a value that is not finite");
  for (const auto& [row, col, value] : program.matrix) {
    require(row >= 0 && row < program.rhs.size() && col >= 0 && col < program.cost.size(),
            "matrix has an index outside rhs or cost");
    require(std::isfinite(value), "matrix has a value that is not finite");
  }
}

/// Those that are left once each free variable has taken one with it. Bounds on single elements are cheap.
Index primal_rows(const ConicProgram& program) {
  std::vector<Index> lengths(program.rhs.size());
  for (const Entry& entry : program.matrix) ++lengths[entry.row];
  const auto first = lengths.begin() + program.equalities;
  const Index equalities = std::count_if(lengths.begin(), first, [](Index length) { return length > 0; });
  const Index bounds = std::count_if(first, first + program.inequalities, [](Index length) { return length < 2; });
  Index primal = (lengths.end() - first) + equalities - bounds - program.cost.size();
  for (const Index order : program.semidefinite) primal -= order * (order - 1) / 2;
  return primal;
}

bool is_affordable(Index rows, Index other_rows) { return rows <= kFewRows || rows <= kRowRatio * other_rows; }

/// What a row of A stands for. The two rows of a matrix's entries (i,j) and (j,i) have the first of them as `lead`.
struct Element {
  Unknown unknown;
  Index lead = 0;
};

/// Appends the second-order and semidefinite cones to the system's variables, from the index `first` on.
void append_cones(const ConicProgram& program, int first, System& system, std::vector<Element>& elements) {
  for (const Index size : program.second_order) {
    system.variables.push_back({Cone::second_order, size});
    for (const Index end = first + size; first < end; ++first)
      elements.push_back({{first, first}, std::ssize(elements)});
  }
  for (const Index order : program.semidefinite) {
    system.variables.push_back({Cone::semidefinite, order});
    const Index corner = std::ssize(elements);
    for (int col = 0; col < order; ++col) {
      for (int row = 0; row < order; ++row) {
        const auto [low, high] = std::minmax(row, col);
        elements.push_back({{first + low, first + high}, corner + low * order + high});
      }
    }
    first += static_cast<int>(order);
  }
}

/// A x + s = b, in which the two rows of a symmetric pair are added up.
ConicResult solve_primal(const ConicProgram& program, const Origin& origin, const Options& options, Point start) {
  System system{.free = program.cost.size(), .goal = Goal::minimise, .objective = {.rhs = negated(origin.constant)}};
  const Index linear_rows = program.equalities + program.inequalities;
  std::vector<Element> elements;
  for (Index row = 0; row < linear_rows; ++row) elements.push_back({{}, row});
  append_cones(program, 0, system, elements);
  system.rows.resize(program.rhs.size());
  for (const auto& [row, col, value] : program.matrix)
    system.rows[elements[row].lead].terms.push_back({{Unknown::kFree, col}, {value}});
  for (Index row = 0; row < program.rhs.size(); ++row) {
    Equation& equation = system.rows[elements[row].lead];
    equation.rhs = equation.rhs + origin.rhs[row];
    equation.at_most = row >= program.equalities && row < linear_rows;
    if (row >= linear_rows) equation.terms.push_back({elements[row].unknown, {1}});
  }
  for (int col = 0; col < program.cost.size(); ++col)
    system.objective.terms.push_back({{Unknown::kFree, col}, {program.cost[col]}});

  SystemResult solved = solve_system(std::move(system), options, std::move(start));
  ConicResult result{std::move(solved.reduced), ConicForm::primal, solved.rows};
  result.values = std::move(solved.free);
  result.dual.resize(program.rhs.size());
  std::ranges::transform(elements, result.dual.begin(), [&](const Element& at) { return -solved.dual[at.lead]; });
  return result;
}

/// max constant - b'z subject to -A'z = c, whose multipliers are x.
ConicResult solve_dual(const ConicProgram& program, const Origin& origin, const Options& given, Point start) {
  Options options = given;
  require(!options.cutoff, "a cutoff needs the primal form");
  options.trace_bound.reset();  // It speaks of b - A x.
  System system{.free = program.equalities, .goal = Goal::maximise, .objective = {.rhs = negated(origin.constant)}};
  std::vector<Element> elements;
  elements.reserve(program.equalities + program.inequalities);
  for (int k = 0; k < program.equalities; ++k) elements.push_back({{Unknown::kFree, k}});
  for (int k = 0; k < program.inequalities; ++k) elements.push_back({{k, k}});
  if (program.inequalities > 0) system.variables.push_back({Cone::nonnegative, program.inequalities});
  append_cones(program, static_cast<int>(program.inequalities), system, elements);
  const auto term = [&](Index row, Rounded value) { return Term{elements[row].unknown, negated(value)}; };
  for (const double cost : program.cost) system.rows.push_back({.rhs = {cost}});
  for (const auto& [row, col, value] : program.matrix) system.rows[col].terms.push_back(term(row, {value}));
  for (Index row = 0; row < program.rhs.size(); ++row) system.objective.terms.push_back(term(row, origin.rhs[row]));
  if (options.on_progress) {
    options.on_progress = [own = std::move(options.on_progress)](Progress progress) {
      std::swap(progress.primal_objective, progress.dual_estimate);
      std::swap(progress.errors.primal, progress.errors.dual);
      own(progress);
    };
  }

  SystemResult solved = solve_system(std::move(system), options, std::move(start));
  Vector dual(program.rhs.size());
  std::ranges::transform(elements, dual.begin(), [&](const Element& at) { return solved.value(at.unknown); });
  ConicResult result{std::move(solved.reduced), ConicForm::dual, solved.rows};
  result.values = std::move(solved.dual);
  result.dual = std::move(dual);
  if (pipeline::is_ray(result)) proof::Bound().state_in(result);  // It would not say that some x is feasible.
  result.attained = std::exchange(result.bound, -kInfinity);
  result.attained_kind = std::exchange(result.bound_kind, BoundKind::none);
  std::swap(result.primal_objective, result.dual_objective);
  std::swap(result.errors.primal, result.errors.dual);
  if (std::exchange(result.proved_without_ray, false)) {  // With no feasible z, the optimum may still be finite.
    result.status = result.values.isZero(0) ? Status::stalled : Status::dual_infeasible;
    result.infeasibility_proved = false;
    result.least_solution_size = 0;
    result.remark = "the dual program has no feasible point, but no exact ray of x was found";
  } else if (result.status == Status::primal_infeasible) {
    result.status = Status::dual_infeasible;
  } else if (result.status == Status::dual_infeasible) {
    result.status = Status::primal_infeasible;
  } else if (result.attained_kind != BoundKind::none) {
    result.remark = "the dual form was solved, which proves a value that is attained and no bound";
  }
  return result;
}

/// Each form gets a turn, and a second one from a new origin if it stalls at an x that cancels most of b.
ConicResult solve_in_forms(const ConicProgram& program, const Options& options, const std::vector<ConicForm>& forms,
                           Point start) {
  constexpr double kLeftOfRhs = 0.01;
  Budget budget(options);
  pipeline::Pipeline<ConicResult> pipeline(budget, options, {program.rhs.norm(), Goal::minimise},
                                           [&](ConicResult& result) { measure(program, result); });
  TightestBound tightest;
  const auto attempt = [&](ConicForm form, const Origin& origin) {
    pipeline.attempt([&](const Options& wanted) {
      ConicResult result = budget.run(wanted, [&](const Options& own) {
        return (form == ConicForm::dual ? solve_dual : solve_primal)(program, origin, own, std::move(start));
      });
      start = result.start;
      if (!origin.point.isZero(0)) result.start = pipeline.best()->start;  // A later solve has its origin at 0 again.
      if (!pipeline::is_ray(result)) result.values += origin.point;
      // A finer tolerance is only a means, and need not be reached.
      const bool is_finer = wanted.tolerance < options.tolerance;
      if (result.status == Status::stalled && is_finer && may_claim_optimum(program, result, options))
        result.status = Status::optimal;
      tightest.exchange(result);
      return result;
    });
    start = {};
  };
  for (const ConicForm form : forms) {
    if (pipeline.is_open()) attempt(form, origin_at(program, Vector::Zero(program.cost.size())));
    if (!pipeline.is_open() || !pipeline.best()->values.allFinite()) continue;
    const Origin origin = origin_at(program, pipeline.best()->values);
    if (origin.rhs_norm < kLeftOfRhs * program.rhs.norm()) attempt(form, origin);
  }
  ConicResult result = std::move(pipeline).answer();
  tightest.give_to(result);
  return result;
}

/// The primal form comes first, as only it yields a bound. Where it stalls, the dual form may still have an answer.
std::vector<ConicForm> affordable_forms(const ConicProgram& program) {
  const Index primal = primal_rows(program);
  std::vector<ConicForm> forms;
  if (is_affordable(primal, program.cost.size())) forms.push_back(ConicForm::primal);
  if (is_affordable(program.cost.size(), primal)) forms.push_back(ConicForm::dual);
  return forms;
}

/// A ray that is 0 on some cones lies on the boundary, where rounding spoils its proof. Without them it need not.
void seek_proof(const ConicProgram& program, const Options& options, bool only_inside, Budget& budget,
                ConicResult& result) {
  const ConicPart part = part_used_by(program, result.dual, only_inside);
  const ConicResult found = budget.run(
      {.tolerance = options.tolerance, .threads = options.threads, .seed = options.seed},
      [&](const Options& own) { return solve_in_forms(part.program, own, affordable_forms(part.program), {}); });
  if (found.status != Status::primal_infeasible || !found.infeasibility_proved) return;
  if (!found.proved_without_ray) {
    result.dual.setZero();
    result.dual(part.rows) = found.dual;
  }
  result.infeasibility_proved = true;
  result.proved_without_ray = found.proved_without_ray;
  result.least_solution_size = found.least_solution_size;
  result.remark = found.remark;
}

}  // namespace
}  // namespace modelling

ConicResult solve_conic(const ConicProgram& program, const Options& options, ConicForm form, Point start) {
  Budget budget(options);
  const StandardArithmetic arithmetic;
  modelling::validate(program);
  require(!options.separator, "a conic program takes no separator");
  if (form == ConicForm::automatic && options.cutoff) form = ConicForm::primal;
  const auto forms = form == ConicForm::automatic ? modelling::affordable_forms(program) : std::vector{form};
  ConicResult result = budget.run(
      options, [&](const Options& own) { return modelling::solve_in_forms(program, own, forms, std::move(start)); });
  for (const bool only_inside : {false, true}) {
    const bool is_unproved = result.status == Status::primal_infeasible && !result.infeasibility_proved;
    if (is_unproved && !budget.due() && !(only_inside && program.second_order.empty()))
      modelling::seek_proof(program, options, only_inside, budget, result);
  }
  proof::bound_if_infeasible(result, Goal::minimise);
  result.factor = {};
  budget.account(result);
  return result;
}

}  // namespace specbundle
