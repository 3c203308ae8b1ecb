// The direction linearises Z = target X^-1:  dZ = target X^-1 - Z - sym(X^-1 dX Z). That keeps the system in the space
// of X, as H plus a symmetric Kronecker product for each cone.
#include "sdp/qsdp/subspace_system.hpp"

#include <cmath>
#include <numbers>

namespace specbundle::sdp {
namespace {

constexpr double kRootTwo = std::numbers::sqrt2;

/// Adds the matrix of U -> sym(left U right) to the lower triangle of the block at (offset, offset).
void add_kronecker(const Matrix& left, const Matrix& right, Index offset, Matrix& system) {
  const Index order = left.rows();
  Index column = offset;
  for (Index l = 0; l < order; ++l) {
    for (Index k = l; k < order; ++k, ++column) {
      const double weight = k == l ? kRootTwo / 4 : 0.5;
      const double *left_k = &left(0, k), *left_l = &left(0, l), *right_k = &right(0, k), *right_l = &right(0, l);
      double* out = &system(column - (k - l), column);
      for (Index j = l; j < order; out += order - j, ++j) {
        const double a = weight * right_l[j], b = weight * right_k[j], c = weight * left_l[j], d = weight * left_k[j];
        out[0] += kRootTwo * (a * left_k[j] + b * left_l[j]);
#pragma omp simd
        for (Index i = j + 1; i < order; ++i)
          out[i - j] += a * left_k[i] + b * left_l[i] + c * right_k[i] + d * right_l[i];
      }
    }
  }
}

}  // namespace

void pack(const Matrix& matrix, double* out) {
  for (Index j = 0; j < matrix.cols(); ++j) {
    *out++ = matrix(j, j);
    for (Index i = j + 1; i < matrix.rows(); ++i) *out++ = (matrix(i, j) + matrix(j, i)) / kRootTwo;
  }
}

SubspaceSystem::SubspaceSystem(std::vector<Index> orders, Vector cost, Matrix hessian, double trace, double accuracy)
    : orders_(std::move(orders)),
      cost_(std::move(cost)),
      hessian_(std::move(hessian)),
      trace_(trace),
      accuracy_(accuracy),
      scalars_(cost_.size()) {
  BlockMatrix identity;
  for (const Index order : orders_) {
    identity.cones.emplace_back(Matrix::Identity(order, order));
    scalars_ -= packed_size(order);
  }
  identity.scalars = Vector::Ones(scalars_);
  identity_ = packed(identity);
}

Vector SubspaceSystem::packed(const BlockMatrix& matrix) const {
  Vector result(cost_.size());
  double* out = result.data();
  for (const Matrix& cone : matrix.cones) {
    pack(cone, out);
    out += packed_size(cone.rows());
  }
  result.tail(scalars_) = matrix.scalars;
  return result;
}

BlockMatrix SubspaceSystem::unpacked(const Vector& packed) const {
  BlockMatrix result{{}, packed.tail(scalars_)};
  const double* in = packed.data();
  for (const Index order : orders_) {
    Matrix& cone = result.cones.emplace_back(order, order);
    for (Index j = 0; j < order; ++j) {
      cone(j, j) = *in++;
      for (Index i = j + 1; i < order; ++i) cone(i, j) = cone(j, i) = *in++ / kRootTwo;
    }
  }
  return result;
}

Vector SubspaceSystem::hessian_times(const Vector& x) const { return hessian_.selfadjointView<Eigen::Lower>() * x; }

PrimalDual SubspaceSystem::start() const {
  // Feasible on both sides: the multiplier of the trace lifts Z clear of the boundary.
  const Vector x = identity_ * (trace_ / identity_.sum());
  const Vector gradient = cost_ - hessian_times(x);
  const double mean = gradient.dot(identity_) / identity_.sum();
  const double level = mean + 1.5 * (gradient - mean * identity_).norm() + 1e-10 * std::abs(mean) + accuracy_ / trace_;
  return {unpacked(x), Vector::Constant(1, level), unpacked(level * identity_ - gradient)};
}

Residuals SubspaceSystem::residuals(const PrimalDual& point) const {
  const Vector x = packed(point.primal);
  const Vector z = packed(point.slack);
  const Vector dual = cost_ - hessian_times(x) - point.dual[0] * identity_ + z;
  return {Vector::Constant(1, trace_ - identity_.dot(x)), unpacked(dual),
          std::max(x.dot(z), trace_ * dual.norm()) / accuracy_};
}

bool SubspaceSystem::factor(const PrimalDual& point, const Residuals& residuals, const ConeFactors& factors) {
  point_ = &point;
  residuals_ = &residuals;
  primal_inverses_.clear();
  for (const Matrix& factor : factors.primal) primal_inverses_.push_back(dense::cholesky_inverse(factor));
  for (const double ridge : {0.0, 1e-13, 1e-10}) {
    factor_ = hessian_;
    Index offset = 0;
    for (std::size_t k = 0; k < orders_.size(); offset += packed_size(orders_[k]), ++k) {
      add_kronecker(primal_inverses_[k], point.slack.cones[k], offset, factor_);
    }
    factor_.diagonal().tail(scalars_) += point.slack.scalars.cwiseQuotient(point.primal.scalars);
    factor_.diagonal() *= 1 + ridge;
    if (dense::cholesky(factor_)) {
      solved_identity_ = dense::cholesky_solve(factor_, identity_);
      return true;
    }
  }
  return false;
}

PrimalDual SubspaceSystem::direction(double target, const PrimalDual* predictor) {
  BlockMatrix pull{primal_inverses_, target * point_->primal.scalars.cwiseInverse()};
  for (Matrix& cone : pull.cones) cone *= target;
  if (predictor != nullptr) {
    for (std::size_t k = 0; k < orders_.size(); ++k) {
      pull.cones[k].noalias() -= primal_inverses_[k] * (predictor->primal.cones[k] * predictor->slack.cones[k]).eval();
    }
    pull.scalars -=
        predictor->primal.scalars.cwiseProduct(predictor->slack.scalars).cwiseQuotient(point_->primal.scalars);
  }
  pull.add(-1, point_->slack);
  const Vector dual_residual = packed(residuals_->dual);
  Vector change = dense::cholesky_solve(factor_, dual_residual + packed(pull));
  const double level = (identity_.dot(change) - residuals_->primal[0]) / identity_.dot(solved_identity_);
  change -= level * solved_identity_;
  return {unpacked(change), Vector::Constant(1, level),
          unpacked(level * identity_ + hessian_times(change) - dual_residual)};
}

}  // namespace specbundle::sdp
