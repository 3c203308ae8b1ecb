#include "modelling/conic_forms.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "base/require.hpp"
#include "conic/errors.hpp"
#include "modelling/conic_origin.hpp"
#include "modelling/remainder.hpp"
#include "pipeline/pipeline.hpp"
#include "proof/conic_layout.hpp"

namespace specbundle::modelling {
namespace {

// A form is given up where it has more rows than any model solves in a moment, and this many times those of the other.
constexpr Index kFewRows = 1000;
constexpr Index kRowRatio = 3;

/// Those that are left once each free variable has taken one with it. Bounds on single elements are cheap.
Index primal_rows(const ConicProgram& program, const std::vector<bool>& is_complex) {
  std::vector<Index> lengths(program.rhs.size());
  for (const Entry& entry : program.matrix) ++lengths[entry.row];
  const auto first = lengths.begin() + program.equalities;
  const Index equalities = std::count_if(lengths.begin(), first, [](Index length) { return length > 0; });
  const Index bounds = std::count_if(first, first + program.inequalities, [](Index length) { return length < 2; });
  Index primal = (lengths.end() - first) + equalities - bounds - program.cost.size();
  for (Index k = 0; const Index order : program.semidefinite)
    primal -= is_complex[k++] ? order * order * 3 / 4 : order * (order - 1) / 2;
  return primal;
}

bool is_affordable(Index rows, Index other_rows) { return rows <= kFewRows || rows <= kRowRatio * other_rows; }

using Form = ConicAnalysis::Form;

/// A x + s = b, in which the two rows of a symmetric pair are added up.
Form primal_form(const ConicProgram& program, const std::vector<bool>& is_complex) {
  System system{.free = program.cost.size(), .goal = Goal::minimise};
  for (const double cost : program.cost) system.is_costless.push_back(cost == 0);
  const Index linear_rows = program.equalities + program.inequalities;
  std::vector<Element> elements;
  elements.reserve(program.rhs.size());
  for (Index row = 0; row < linear_rows; ++row) elements.push_back({{}, row});
  append_cones(program, is_complex, 0, system, elements);
  system.rows.resize(program.rhs.size());
  std::vector<Index> lengths(program.rhs.size());
  for (const Entry& entry : program.matrix) ++lengths[elements[entry.row].lead];
  for (const auto& [row, col, value] : program.matrix) {
    const Element& at = elements[row];
    if (at.weight == 0) continue;
    std::vector<Term>& terms = system.rows[at.lead].terms;
    terms.reserve(lengths[at.lead] + (row >= linear_rows ? 2 : 0));
    terms.push_back({{Unknown::kFree, col}, proof::as_meant(program, at.weight * value)});
  }
  for (Index row = 0; row < program.rhs.size(); ++row) {
    const Element& at = elements[row];
    if (at.weight == 0) continue;
    Equation& equation = system.rows[at.lead];
    equation.at_most = row >= program.equalities && row < linear_rows;
    if (row >= linear_rows) equation.terms.push_back({at.unknown, {at.weight}});
    if (at.twin_sign != 0) equation.terms.push_back({at.twin, {at.weight * at.twin_sign}});
  }
  return {std::move(elements), Elimination(std::move(system))};
}

ConicResult solve_primal(const ConicProgram& program, const Form& form, const Origin& origin, const Options& options,
                         Point start) {
  const std::vector<Element>& elements = form.elements;
  Sides sides{std::vector<Rounded>(program.rhs.size()), {}, origin.constant};
  for (Index row = 0; const Element& at : elements) {
    const Rounded side = origin.rhs[row++];
    if (at.weight != 0) sides.rhs[at.lead] = sides.rhs[at.lead] + (at.weight > 0 ? side : negated(side));
  }
  for (int col = 0; col < program.cost.size(); ++col) {
    if (program.cost[col] != 0)
      sides.objective.push_back({{Unknown::kFree, col}, proof::as_meant(program, program.cost[col])});
  }
  SystemResult solved = solve_system(form.elimination, std::move(sides), options, std::move(start));
  ConicResult result{std::move(solved.reduced), ConicForm::primal, solved.rows};
  result.values = std::move(solved.free);
  result.dual.resize(program.rhs.size());
  std::ranges::transform(elements, result.dual.begin(),
                         [&](const Element& at) { return -at.share * solved.dual[at.lead]; });
  return result;
}

/// max constant - b'z subject to -A'z = c, whose multipliers are x.
Form dual_form(const ConicProgram& program) {
  System system{.free = program.equalities, .goal = Goal::maximise};
  std::vector<Element> elements;
  elements.reserve(program.rhs.size());
  for (int k = 0; k < program.equalities; ++k) elements.push_back({{Unknown::kFree, k}});
  for (int k = 0; k < program.inequalities; ++k) elements.push_back({{k, k}});
  if (program.inequalities > 0) system.variables.push_back({Cone::nonnegative, program.inequalities});
  append_cones(program, std::vector<bool>(program.semidefinite.size()), static_cast<int>(program.inequalities), system,
               elements);
  system.rows.resize(program.cost.size());
  for (const auto& [row, col, value] : program.matrix)
    system.rows[col].terms.push_back({elements[row].unknown, proof::as_meant(program, -value)});
  return {std::move(elements), Elimination(std::move(system))};
}

ConicResult solve_dual(const ConicProgram& program, const Form& form, const Origin& origin, const Options& given,
                       Point start) {
  Options options = given;
  require(!options.cutoff, "a cutoff needs the primal form");
  options.trace_bound.reset();  // It speaks of b - A x.
  const std::vector<Element>& elements = form.elements;
  Sides sides{{}, {}, origin.constant};
  for (const double cost : program.cost) sides.rhs.push_back(proof::as_meant(program, cost));
  for (Index row = 0; const Element& at : elements) sides.objective.push_back({at.unknown, negated(origin.rhs[row++])});
  if (options.on_progress) {
    options.on_progress = [own = std::move(options.on_progress)](Progress progress) {
      std::swap(progress.primal_objective, progress.dual_estimate);
      std::swap(progress.errors.primal, progress.errors.dual);
      own(progress);
    };
  }

  SystemResult solved = solve_system(form.elimination, std::move(sides), options, std::move(start));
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

/// Each square v x^2 becomes v u, with [u, x; x, 1] psd.
ConicProgram with_squares_as_cones(ConicProgram program) {
  auto col = static_cast<int>(program.cost.size()), row = static_cast<int>(program.rhs.size());
  const std::vector<Entry> squares = std::exchange(program.quadratic, {});
  program.cost.conservativeResize(col + std::ssize(squares));
  program.rhs.conservativeResize(row + 4 * std::ssize(squares));
  for (const Entry& square : squares) {
    program.cost[col] = square.value;
    program.rhs.segment(row, 4) << 0, 0, 0, 1;
    program.matrix.insert(program.matrix.end(),
                          {{row, col++, -1}, {row + 1, square.row, -1}, {row + 2, square.row, -1}});
    program.semidefinite.push_back(2);
    row += 4;
  }
  return program;
}

/// The x of that program, for one of this.
Vector with_squares(const ConicProgram& program, Vector x) {
  x.conservativeResize(x.size() + std::ssize(program.quadratic));
  for (Index col = program.cost.size(); const Entry& square : program.quadratic)
    x[col++] = x[square.row] * x[square.row];
  return x;
}

/// `lifted` is the program with its squares as cones.
const Form& form_of(const ConicProgram& program, const ConicProgram& lifted, ConicForm form, ConicAnalysis& analysis) {
  if (analysis.forms.contains(form)) return analysis.forms.at(form);
  std::vector<bool> is_complex = analysis.complex_cones_of(program);
  is_complex.resize(lifted.semidefinite.size());
  return analysis.forms.emplace(form, form == ConicForm::dual ? dual_form(lifted) : primal_form(lifted, is_complex))
      .first->second;
}

}  // namespace

bool has_model(const ConicProgram& program) {
  const auto is_square = [](const Entry& term) { return term.row == term.col && term.value > 0; };
  return program.exponential == 0 && program.power.empty() && std::ranges::all_of(program.quadratic, is_square);
}

bool suits_model(const ConicProgram& program, ConicForm form, ConicAnalysis& analysis) {
  // In a Model, a complex matrix has twice the order and twice the rank. Only its sparsity can make up for that.
  constexpr Index kSparseRatio = 10;
  const std::vector<bool>& is_complex = analysis.complex_cones_of(program);
  if (std::ranges::count(is_complex, true) > 0 && form == ConicForm::primal &&
      primal_rows(program, is_complex) > std::max(kFewRows, program.cost.size() / kSparseRatio))
    return false;
  const Index squares =
      std::reduce(program.second_order.begin(), program.second_order.end(), std::ssize(program.quadratic));
  const Index order = std::reduce(program.semidefinite.begin(), program.semidefinite.end());
  return are_few_squares(squares, order) && (form == ConicForm::dual || !conic::suits_interior_point(program));
}

std::vector<ConicForm> affordable_forms(const ConicProgram& program, ConicAnalysis& analysis) {
  const Index primal = primal_rows(program, analysis.complex_cones_of(program));
  std::vector<ConicForm> forms;
  if (is_affordable(primal, program.cost.size())) forms.push_back(ConicForm::primal);
  if (is_affordable(program.cost.size(), primal)) forms.push_back(ConicForm::dual);
  return forms;
}

// A form gets a second turn from a new origin if it stalls at an x that cancels most of b.
ConicResult solve_in_forms(const ConicProgram& program, const Options& options, const std::vector<ConicForm>& forms,
                           Point start, ConicAnalysis& analysis) {
  constexpr double kLeftOfRhs = 0.01;
  const ConicProgram with_cones = program.quadratic.empty() ? ConicProgram() : with_squares_as_cones(program);
  const ConicProgram& lifted = program.quadratic.empty() ? program : with_cones;
  Budget budget(options);
  pipeline::Pipeline<ConicResult> pipeline(budget, options, {program.rhs.norm(), Goal::minimise},
                                           [&](ConicResult& result) { conic::measure(program, result); });
  conic::TightestBound tightest;
  const auto attempt = [&](ConicForm form, const Origin& origin) {
    pipeline.attempt([&](const Options& wanted) {
      const Form& eliminated = form_of(program, lifted, form, analysis);
      ConicResult result = budget.run(wanted, [&](Options own) {
        if (form == ConicForm::primal && options.attain != Attain::never) own.attain = Attain::automatic;
        return (form == ConicForm::dual ? solve_dual : solve_primal)(lifted, eliminated, origin, own, std::move(start));
      });
      start = result.start;
      if (!origin.point.isZero(0)) result.start = pipeline.best()->start;  // A later solve has its origin at 0 again.
      if (!pipeline::is_ray(result)) result.values += origin.point;
      result.values.conservativeResize(program.cost.size());
      result.dual.conservativeResize(program.rhs.size());
      // A finer tolerance is only a means, and need not be reached.
      const bool is_finer = wanted.tolerance < options.tolerance;
      if (result.status == Status::stalled && is_finer && conic::may_claim_optimum(program, result, options))
        result.status = Status::optimal;
      tightest.exchange(result);
      return result;
    });
    start = {};
  };
  for (const ConicForm form : forms) {
    if (pipeline.is_open()) attempt(form, origin_at(lifted, Vector::Zero(lifted.cost.size())));
    if (!pipeline.is_open() || !pipeline.best()->values.allFinite()) continue;
    const Origin origin = origin_at(lifted, with_squares(program, pipeline.best()->values));
    if (origin.rhs_norm < kLeftOfRhs * lifted.rhs.norm()) attempt(form, origin);
  }
  ConicResult result = std::move(pipeline).answer();
  tightest.give_to(result);
  return result;
}

}  // namespace specbundle::modelling
