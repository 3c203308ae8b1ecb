#include "conic/errors.hpp"

#include <cmath>

#include "base/dense.hpp"
#include "base/rounded.hpp"
#include "base/thread_scope.hpp"
#include "conic/cones/cone.hpp"
#include "pipeline/finish.hpp"
#include "proof/conic_layout.hpp"
#include "proof/measure.hpp"

namespace specbundle::conic {
namespace {

using proof::ConeRows;

/// What the lowest eigenvalue of the symmetric part lacks. A factorisation settles the usual case far sooner.
double eigenvalue_deficit(const Eigen::Map<const Matrix>& matrix) {
  const auto symmetric = (matrix + matrix.transpose()) / 2;
  Matrix raised = symmetric;
  raised.diagonal().array() += 16 * kUnitRoundoff * raised.diagonal().cwiseAbs().sum();
  if (dense::cholesky(raised)) return 0;
  return -dense::eigenvalues(symmetric).minCoeff();
}

/// Of a point from all cones but that of the equalities.
struct Lack {
  double distance = 0;
  /// What moving the point inside adds to its inner product with a partner.
  double price = 0;
};

/// For a cone that is not its own dual. The distance of z from the dual is the length of the projection of -z.
double distance_from(const ConeRows& cone, const Vector& point, bool is_dual) {
  Vector nearest = is_dual ? -point : point;
  nonsymmetric_cone(0, cone.exponent)->project(nearest, 0, {});
  return is_dual ? nearest.norm() : (nearest - point).norm();
}

Lack lack_of(const ConicProgram& program, const Vector& point, const Vector& partner, bool is_dual) {
  if (!std::isfinite(point.squaredNorm())) return {kInfinity, kInfinity};
  Lack lack;
  const auto add = [&](double deficit, double weight) {
    if (deficit > 0) lack = {std::hypot(lack.distance, deficit), lack.price + deficit * std::abs(weight)};
  };
  for (const ConeRows& cone : proof::cones_of(program)) {
    const auto [kind, first, size, order, exponent] = cone;
    for (Index row = first; kind == ConeRows::Kind::nonnegative && row < first + size; ++row)
      add(-point[row], partner[row]);
    if (kind == ConeRows::Kind::second_order)
      add(point.segment(first + 1, size - 1).norm() - point[first], partner[first]);
    if (kind == ConeRows::Kind::semidefinite)
      add(eigenvalue_deficit({&point[first], order, order}), Matrix::Map(&partner[first], order, order).trace());
    if (kind >= ConeRows::Kind::exponential)
      add(distance_from(cone, point.segment(first, 3), is_dual), partner.segment(first, 3).norm());
  }
  return lack;
}

/// The x of the dual program. A Model knows squares only through their cones, and z then determines their elements.
Vector dual_values(const ConicProgram& program, const ConicResult& result) {
  if (result.form == ConicForm::native || program.quadratic.empty()) return result.values;
  Vector slopes = program.cost, curves = Vector::Zero(slopes.size());
  for (const auto& [row, col, value] : program.matrix) slopes[col] += value * result.dual[row];
  for (const Entry& square : program.quadratic) curves[square.row] += 2 * square.value;
  return (curves.array() > 0).select(-slopes.cwiseQuotient(curves), result.values);
}

/// b - A x, and P x + A'z + c.
std::pair<Vector, Vector> residuals(const ConicProgram& program, const ConicResult& result) {
  std::pair both(program.rhs, program.cost);
  for (const auto& [row, col, value] : program.matrix) {
    both.first[row] -= value * result.values[col];
    both.second[col] += value * result.dual[row];
  }
  const Vector x = dual_values(program, result);
  for (const auto& [row, col, value] : program.quadratic) {
    both.second[row] += value * x[col];
    both.second[col] += value * x[row];
  }
  return both;
}

/// The sums of the sizes of the terms in each of those.
std::pair<Vector, Vector> term_sizes(const ConicProgram& program, const ConicResult& result) {
  std::pair<Vector, Vector> both(program.rhs.cwiseAbs(), program.cost.cwiseAbs());
  for (const auto& [row, col, value] : program.matrix) {
    both.first[row] += std::abs(value * result.values[col]);
    both.second[col] += std::abs(value * result.dual[row]);
  }
  return both;
}

Errors errors_of(const ConicProgram& program, const ConicResult& result, const Vector& slack,
                 const Vector& reduced_cost) {
  return {
      std::hypot(slack.head(program.equalities).norm(), lack_of(program, slack, result.dual, false).distance) /
          (1 + program.rhs.norm()),
      std::hypot(reduced_cost.norm(), lack_of(program, result.dual, slack, true).distance) / (1 + program.cost.norm()),
      proof::relative_gap(result.primal_objective, result.dual_objective)};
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
  const auto [slack, reduced_cost] = residuals(program, result);
  const auto curved = [&](const Vector& x) {
    double sum = 0;
    for (const auto& [row, col, value] : program.quadratic) sum += value * x[row] * x[col];
    return sum;
  };
  result.primal_objective = affine_value(program.constant, program.cost, result.values) + curved(result.values);
  result.dual_objective =
      affine_value(program.constant, -program.rhs, result.dual) - curved(dual_values(program, result));
  result.errors = errors_of(program, result, slack, reduced_cost);
  // In the dual form it is z that may miss its equalities, which can close the gap by luck. This is the gap without
  // that.
  if (result.form == ConicForm::dual) {
    const double size = 1 + std::abs(result.primal_objective) + std::abs(result.dual_objective);
    result.errors.gap = std::max(result.errors.gap, slack.dot(result.dual) / size);
  }
}

double error_beyond_rounding(const ConicProgram& program, const ConicResult& result) {
  const ThreadScope threads(1);
  auto [slack, reduced_cost] = residuals(program, result);
  const auto [row_sizes, column_sizes] = term_sizes(program, result);
  const Vector noise = kCancelled * row_sizes;
  Index first = program.equalities;
  slack.head(first) = (slack.head(first).cwiseAbs() - noise.head(first)).cwiseMax(0.0);
  slack.segment(first, program.inequalities) += noise.segment(first, program.inequalities);
  first += program.inequalities;
  for (const Index size : program.second_order) {
    slack[first] += noise.segment(first, size).sum();
    first += size;
  }
  for (const Index order : program.semidefinite) {
    Matrix::Map(&slack[first], order, order).diagonal() +=
        Matrix::Map(&noise[first], order, order).colwise().sum().transpose();
    first += order * order;
  }
  const Errors errors =
      errors_of(program, result, slack, (reduced_cost.cwiseAbs() - kCancelled * column_sizes).cwiseMax(0.0));
  return std::max(
      {std::min(result.errors.primal, errors.primal), std::min(result.errors.dual, errors.dual), result.errors.gap});
}

bool lies_inside(const ConicProgram& program, const ConicResult& result) {
  const ThreadScope threads(1);
  const Vector sizes = term_sizes(program, result).first;
  const Vector slack = residuals(program, result).first;
  for (const auto& [kind, first, size, order, exponent] : proof::cones_of(program)) {
    if (kind != ConeRows::Kind::semidefinite) continue;
    Matrix lowered = Matrix::Map(&slack[first], order, order);
    dense::add_triangles(lowered, 0.5);
    lowered.diagonal() -= kHalfDigits * Matrix::Map(&sizes[first], order, order).diagonal();
    if (!dense::cholesky(lowered)) return false;
  }
  return result.errors.primal == 0;
}

bool may_claim_optimum(const ConicProgram& program, const ConicResult& result, const Options& options) {
  const ThreadScope threads(1);
  const auto [slack, reduced_cost] = residuals(program, result);
  const double gain = std::abs(slack.head(program.equalities).dot(result.dual.head(program.equalities))) +
                      std::abs(reduced_cost.dot(result.values)) + lack_of(program, slack, result.dual, false).price +
                      lack_of(program, result.dual, slack, true).price;
  return gain <= options.tolerance *
                     (1 + proof::size_of_objectives(result.primal_objective, result.dual_objective, options.offset));
}

void TightestBound::learn(const ConicResult& result) {
  if (const proof::Bound own(result, Goal::minimise); own.value() < bound_.value()) bound_ = own;
}

void TightestBound::exchange(ConicResult& result) {
  learn(result);
  if (result.status != Status::optimal || bound_.value() < -result.primal_objective) give_to(result);
}

void TightestBound::give_to(ConicResult& result) const {
  if (pipeline::is_ray(result) || !(bound_.value() < proof::Bound(result, Goal::minimise).value())) return;
  bound_.state_in(result, Goal::minimise);
  result.remark.clear();
}

}  // namespace specbundle::conic
