#include "modelling/stated.hpp"

#include "base/arithmetic.hpp"
#include "base/dense.hpp"
#include "base/thread_scope.hpp"
#include "conic/errors.hpp"
#include "modelling/cones/cones.hpp"
#include "modelling/conic_forms.hpp"
#include "modelling/stated_view.hpp"
#include "pipeline/finish.hpp"
#include "proof/conic_prover.hpp"

namespace specbundle::modelling {
namespace {

/// The cone of a Model's variable, where it has this one.
std::optional<Cone> model_cone(StatedCone::Kind kind) {
  using enum StatedCone::Kind;
  if (kind == free || kind == nonnegative) return kind == free ? Cone::free : Cone::nonnegative;
  if (kind == second_order || kind == semidefinite)
    return kind == second_order ? Cone::second_order : Cone::semidefinite;
  return {};
}

bool is_best_as_model(const StatedProgram& program) {
  using enum StatedCone::Kind;
  Index order = 0, squares = 0;
  for (const StatedCone& cone : program.variables) {
    if (!model_cone(cone.kind)) return false;
    order += cone.kind == semidefinite ? cone.order : 0;
    squares += cone.kind == second_order ? cone.order : 0;
  }
  const auto is_linear = [](const StatedCone& cone) { return cone.kind >= zero && cone.kind <= nonpositive; };
  return order > 0 && are_few_squares(squares, order) && std::ranges::all_of(program.rows, is_linear);
}

Model model_of(const StatedProgram& program) {
  using enum StatedCone::Kind;
  Model model{.goal = program.goal};
  std::vector<Index> corners = {0};
  for (const StatedCone& cone : program.variables) {
    model.variables.push_back({model_cone(cone.kind).value(), cone.order});
    corners.push_back(corners.back() + cone.order);
  }
  for (const StatedCone& cone : program.rows)
    model.rows.insert(model.rows.end(), cone.order,
                      {{},
                       cone.kind == zero          ? Sense::equal
                       : cone.kind == nonnegative ? Sense::at_least
                                                  : Sense::at_most});
  const std::vector<Index> starts = starts_of(program.variables);
  std::vector<Rounded> constants(model.rows.size() + 1);
  for (const auto& [row, col, value] : program.terms) {
    const Rounded number = proof::as_meant(program.relative_error, value);
    if (col < 0) {
      constants[row + 1] = constants[row + 1] + number;
      continue;
    }
    const Index at = cone_at(starts, col), place = col - starts[at], order = program.variables[at].order;
    const auto i = static_cast<int>(corners[at] + place % order);
    const int j = program.variables[at].kind == semidefinite ? static_cast<int>(corners[at] + place / order) : i;
    Linear& sum = row < 0 ? model.objective : model.rows[row].left;
    add_term(i, j, value, false, sum);
    if (number.error > 0) sum.matrix.errors.push_back({i, j, number.error});
  }
  std::tie(model.constant, model.constant_error) = std::pair(constants[0].value, constants[0].error);
  for (Index k = 1; Constraint & row : model.rows) {
    std::tie(row.rhs, row.rhs_error) = std::pair(-constants[k].value, constants[k].error);
    ++k;
  }
  return model;
}

Vector places_of(const StatedProgram& program, const ModelResult& result) {
  Vector x = Vector::Zero(starts_of(program.variables).back());
  for (Index first = 0, corner = 0; const StatedCone& cone : program.variables) {
    if (result.values.size() == 0) break;
    if (cone.kind == StatedCone::Kind::semidefinite) {
      const Matrix factor = result.factor.middleRows(corner, cone.order);
      Matrix::Map(&x[first], cone.order, cone.order) = dense::product(factor, factor.transpose());
    } else {
      x.segment(first, cone.order) = result.values.segment(corner, cone.order);
    }
    first += cone.places();
    corner += cone.order;
  }
  return x;
}

/// From the program that minimises.
Result in_sense(Goal goal, Result result) {
  for (double* value : {&result.bound, &result.attained, &result.primal_objective, &result.dual_objective})
    *value = -proof::sign_of(goal) * *value + 0.0;
  return result;
}

}  // namespace

StatedResult solve_stated(const StatedProgram& program, const Options& given, bool wants_x) {
  const StandardArithmetic arithmetic;
  const double sign = -proof::sign_of(program.goal);
  if (is_best_as_model(program)) {
    ModelResult found = solve_model(model_of(program), given);
    found.dual *= sign;
    const ThreadScope threads(1);
    Vector x = wants_x ? places_of(program, found) : Vector();
    return {std::move(found), std::move(x)};
  }
  Options options = given;
  if (options.cutoff) *options.cutoff *= sign;
  if (options.on_progress) {
    options.on_progress = [&](Progress progress) {
      progress.dual_estimate *= sign;
      progress.primal_objective *= sign;
      given.on_progress(progress);
    };
  }
  const StatedView view(program);
  const ConicResult found = solve_conic(view.program(), options);
  StatedResult result{in_sense(program.goal, found), view.stated_x(found.values)};
  result.dual = view.stated_y(found.dual);
  return result;
}

Result verify_stated(const StatedProgram& program, const Vector& x, const Vector& y) {
  const StandardArithmetic arithmetic;
  const ThreadScope threads(1);
  const StatedView view(program);
  ConicResult result;
  result.values = view.conic_x(x);
  result.dual = view.conic_z(y);
  conic::measure(view.program(), result);
  proof::ConicProver(view.program()).prove(result.values, result.dual).state_in(result, Goal::minimise);
  return in_sense(program.goal, result);
}

}  // namespace specbundle::modelling
