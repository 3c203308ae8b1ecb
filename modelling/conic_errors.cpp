#include "modelling/conic_errors.hpp"

#include <cmath>

#include "base/dense.hpp"
#include "base/rounded.hpp"
#include "base/thread_scope.hpp"
#include "proof/measure.hpp"

namespace specbundle::modelling {
namespace {

/// What the lowest eigenvalue of the symmetric part lacks. A factorisation settles the usual case far sooner.
double eigenvalue_deficit(const Eigen::Map<const Matrix>& matrix) {
  const auto symmetric = (matrix + matrix.transpose()) / 2;
  Matrix raised = symmetric;
  raised.diagonal().array() += 16 * kUnitRoundoff * raised.diagonal().cwiseAbs().sum();
  if (dense::cholesky(raised)) return 0;
  return std::max(0.0, -dense::eigenvalues(symmetric).minCoeff());
}

/// From all cones but that of the equalities. These are their own duals.
double distance_from_cones(const ConicProgram& program, const Vector& point) {
  if (!std::isfinite(point.squaredNorm())) return kInfinity;
  double distance = point.segment(program.equalities, program.inequalities).cwiseMin(0).stableNorm();
  Index first = program.equalities + program.inequalities;
  for (const Index size : program.second_order) {
    distance = std::hypot(distance, std::max(0.0, point.segment(first + 1, size - 1).norm() - point[first]));
    first += size;
  }
  for (const Index order : program.semidefinite) {
    distance = std::hypot(distance, eigenvalue_deficit({&point[first], order, order}));
    first += order * order;
  }
  return distance;
}

double affine_value(double constant, const Vector& coefficients, const Vector& point) {
  Sum sum;
  sum.add({constant});
  for (Index k = 0; k < point.size(); ++k) {
    if (coefficients[k] != 0) sum.add_product({coefficients[k]}, {point[k]});
  }
  return sum.total().value;
}

}  // namespace

void measure(const ConicProgram& program, ConicResult& result) {
  const ThreadScope threads(1);
  Vector slack = program.rhs;
  Vector reduced_cost = program.cost;
  for (const auto& [row, col, value] : program.matrix) {
    slack[row] -= value * result.values[col];
    reduced_cost[col] += value * result.dual[row];
  }
  result.primal_objective = affine_value(program.constant, program.cost, result.values);
  result.dual_objective = affine_value(program.constant, -program.rhs, result.dual);
  result.errors = {
      std::hypot(slack.head(program.equalities).norm(), distance_from_cones(program, slack)) / (1 + program.rhs.norm()),
      std::hypot(reduced_cost.norm(), distance_from_cones(program, result.dual)) / (1 + program.cost.norm()),
      proof::relative_gap(result.primal_objective, result.dual_objective)};
  // In the dual form it is z that may miss its equalities, which can close the gap by luck. This is the gap without
  // that.
  if (result.form == ConicForm::dual) {
    const double size = 1 + std::abs(result.primal_objective) + std::abs(result.dual_objective);
    result.errors.gap = std::max(result.errors.gap, slack.dot(result.dual) / size);
  }
  for (double* error : {&result.errors.primal, &result.errors.dual, &result.errors.gap}) {
    if (std::isnan(*error)) *error = kInfinity;
  }
}

}  // namespace specbundle::modelling
