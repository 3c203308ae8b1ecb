#include "conic/rays.hpp"

#include "conic/cones/cone.hpp"
#include "conic/solve.hpp"
#include "proof/bound.hpp"
#include "proof/conic_layout.hpp"
#include "proof/inner_point.hpp"

namespace specbundle::conic {
namespace {

// An optimum of the other program counts as more than 0 from so many of its tolerances on.
constexpr double kClearlyPositive = 100;

/// With one more inequality, `side` - `terms` x >= 0, as its first.
ConicProgram with_inequality(ConicProgram program, const Vector& terms, double side) {
  const Index row = program.equalities, rest = program.rhs.size() - row;
  for (Entry& entry : program.matrix) entry.row += entry.row >= row ? 1 : 0;
  for (int col = 0; col < terms.size(); ++col) {
    if (terms[col] != 0) program.matrix.push_back({static_cast<int>(row), col, terms[col]});
  }
  program.rhs = (Vector(row + 1 + rest) << program.rhs.head(row), side, program.rhs.tail(rest)).finished();
  ++program.inequalities;
  return program;
}

/// The least t >= 0 for which b - A x + t d lies in the cones, where b + d lies inside them. Any d would keep t = 0
/// feasible for a feasible program, so a positive bound proves that this one is not.
ConicProgram least_violation(ConicProgram program) {
  const auto last = static_cast<int>(program.cost.size());
  const Vector direction = (1 + program.rhs.lpNorm<Eigen::Infinity>()) * centre_of(program) - program.rhs;
  for (int row = 0; row < direction.size(); ++row) program.matrix.push_back({row, last, -direction[row]});
  program.cost = Vector::Unit(last + 1, last);
  program.constant = 0;
  program.quadratic.clear();
  const Vector terms = -program.cost;
  return with_inequality(std::move(program), terms, 0);
}

/// Its points are the x with -A x in the cones and P x = 0.
ConicProgram directions_of(ConicProgram program) {
  const auto added = static_cast<int>(program.quadratic.empty() ? 0 : program.cost.size());
  for (Entry& entry : program.matrix) entry.row += added;
  for (const auto& [row, col, value] : std::exchange(program.quadratic, {}))
    program.matrix.insert(program.matrix.end(), {{row, col, value}, {col, row, value}});
  program.equalities += added;
  program.rhs.setZero(program.rhs.size() + added);
  program.constant = 0;
  return program;
}

/// The least c'x >= -1 among those.
ConicProgram steepest_ray(ConicProgram program) {
  program.cost.normalize();
  const Vector terms = -program.cost;
  return with_inequality(std::move(program), terms, 1);
}

}  // namespace

Vector centre_of(const ConicProgram& program) {
  Vector inside = Vector::Zero(program.rhs.size());
  for (const auto& [kind, first, size, order, exponent] : proof::cones_of(program)) {
    using Kind = proof::ConeRows::Kind;
    if (kind == Kind::nonnegative) inside.segment(first, size).setOnes();
    if (kind == Kind::second_order) inside[first] = 1;
    if (kind == Kind::semidefinite) Matrix::Map(&inside[first], order, order).setIdentity();
    if (kind >= Kind::exponential) nonsymmetric_cone(first, exponent)->centre(inside);
  }
  return inside;
}

void seek_ray(const ConicProgram& program, const Options& options, Budget& budget, ConicResult& result) {
  const Options own{.tolerance = std::min(options.tolerance, kHalfDigits), .threads = options.threads};
  const auto solve = [&](const ConicProgram& other) {
    Analysis analysis;
    return budget.run(own, [&](const Options& limited) { return solve_natively(other, limited, {}, analysis); });
  };
  const auto is_solved = [&](const ConicResult& other) {
    return std::max(other.errors.primal, other.errors.dual) <= options.tolerance;
  };
  const ConicResult violation = solve(least_violation(program));
  if (violation.bound > 0 || (is_solved(violation) && violation.dual_objective > kClearlyPositive * own.tolerance)) {
    result.status = Status::primal_infeasible;
    result.dual << violation.dual.head(program.equalities),
        violation.dual.tail(program.rhs.size() - program.equalities);
    result.dual /= -program.rhs.dot(result.dual);
    result.infeasibility_proved = violation.bound > 0;
    result.remark = result.infeasibility_proved ? "" : "the ray of z holds only within the tolerance";
    proof::Bound().state_in(result, Goal::minimise);
    return;
  }
  if (result.bound_kind != BoundKind::none || program.cost.isZero(0) || budget.due()) return;
  const ConicProgram directions = directions_of(program);
  const ConicResult ray = solve(steepest_ray(directions));
  if (!is_solved(ray) || ray.primal_objective > -0.5) return;
  result.status = Status::dual_infeasible;
  result.values = ray.values / -program.cost.dot(ray.values);
  result.infeasibility_proved = proof::prove_inner_ray(directions, result.values).has_value();
  result.remark = result.infeasibility_proved ? "" : "the ray of x holds only within the tolerance";
}

}  // namespace specbundle::conic
