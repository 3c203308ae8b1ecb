// The direction is Helmberg, Kojima and Monteiro's:  dX = target Z^-1 - X - sym(X dZ Z^-1),  dZ = A*dy - dual residual.
#include "sdp/interior_point/schur_system.hpp"

#include <cmath>

#include "base/parallel.hpp"
#include "base/stop_scope.hpp"

namespace specbundle::sdp {
namespace {

// The subproblem is solved to this share of the tolerance, which leaves room for the proximal term and the proof.
constexpr double kAccuracyShare = 0.3;
constexpr int kMaxRefinements = 8;
// A factor in single precision that needs more of them will not do for the next matrix, which is worse still.
constexpr int kMaxRefinementsInSingle = 3;

/// left * right, skipping the zeros of `right` if it has many.
Matrix times_sparse(const Matrix& left, const Matrix& right) {
  const Index order = left.rows();
  if (order < 32 || (right.array() != 0).count() > right.size() / 8) return dense::product(left, right);
  Matrix product(order, order);
  parallel::for_pieces(order, parallel::kPiece / order + 1, [&](Index first, Index end) {
    StopScope::poll();
    product.middleCols(first, end - first).setZero();
    for (Index j = first; j < end; ++j) {
      for (Index i = 0; i < order; ++i) {
        if (right(i, j) != 0) kernels::combine(1.0, &product(0, j), right(i, j), &left(0, i), order, &product(0, j));
      }
    }
  });
  return product;
}

Matrix symmetric_part(Matrix matrix) {
  dense::add_triangles(matrix, 0.5);
  return matrix;
}

}  // namespace

SchurSystem::SchurSystem(const DenseProblem& problem, const Formulation& formulation, const Vector& centre,
                         double stepsize)
    : problem_(problem),
      formulation_(formulation),
      centre_(centre),
      stepsize_(stepsize),
      schur_(problem.schur_columns.rows(), problem.cliques()) {}

PrimalDual SchurSystem::start() const {
  // Far from the boundary, and larger than most solutions of a scaled problem.
  PrimalDual point{problem_.cost, Vector::Zero(centre_.size()), problem_.cost};
  double largest = 10;
  for (const Matrix& cone : problem_.cost.cones) largest = std::max(largest, real(cone.rows()));
  const double slack = 10 * std::max(1.0, std::sqrt(problem_.cost.dot(problem_.cost)));
  const auto fill = [](BlockMatrix& matrix, double value) {
    for (Matrix& cone : matrix.cones) cone = value * Matrix::Identity(cone.rows(), cone.cols());
    matrix.scalars.setConstant(value);
  };
  fill(point.primal, largest);
  fill(point.slack, slack);
  return point;
}

PrimalDual SchurSystem::start_near(const Factor& factor) const {
  constexpr double kLargestError = 1e-2;  // of the cold start's
  constexpr double kLeastShare = 1e-5;    // Nearer to the boundary, the steps would be short.
  PrimalDual given{problem_.blocks_of(factor), centre_, problem_.adjoint(centre_)};
  given.slack.add(-1, problem_.cost);
  given.slack.scalars = given.slack.scalars.cwiseMax(0);
  const double shift = std::max(0.0, problem_.top_eigenvalue(centre_));
  for (Matrix& cone : given.slack.cones) cone.diagonal().array() += shift;
  PrimalDual cold = start();
  const double error = residuals(given).error / residuals(cold).error;
  if (!(error < kLargestError)) return cold;
  const double share = std::max(std::sqrt(error), kLeastShare);
  given.primal.add(share, cold.primal);
  given.slack.add(share, cold.slack);
  return given;
}

Residuals SchurSystem::residuals(const PrimalDual& point) const {
  const Vector rows = problem_.apply(point.primal);
  Residuals result{problem_.rhs - rows + (point.dual - centre_) / stepsize_, problem_.cost};
  result.dual.add(-1, problem_.adjoint(point.dual));
  result.dual.add(1, point.slack);
  const double primal = problem_.cost.dot(point.primal);
  const double gap = std::max({point.primal.dot(point.slack), std::abs(point.dual.dot(result.primal)),
                               std::abs(point.primal.dot(result.dual))});
  const double gap_scale = formulation_.gap_scale(primal, problem_.rhs.dot(point.dual));
  result.least_gap = 0.8 * kAccuracyShare * formulation_.tolerance * gap_scale;
  const double dual_residual = std::sqrt(result.dual.dot(result.dual));
  result.error =
      std::max({formulation_.primal_error(result.primal), formulation_.dual_error(dual_residual), gap / gap_scale}) /
      (kAccuracyShare * formulation_.tolerance);
  // A perturbation serves only if it outweighs the residual, which is mostly what is left of the start's multiple of I.
  if (const double margin = formulation_.problem.perturbation; margin > 0)
    result.error = std::max(result.error, 2 * dual_residual / std::sqrt(real(problem_.order)) / margin);
  if (formulation_.seeks_feasibility)
    result.error = formulation_.primal_error(result.primal) / (kAccuracyShare * formulation_.tolerance);
  if (formulation_.is_ray(primal, rows)) result.error = 0;
  return result;
}

bool SchurSystem::factor(const PrimalDual& point, const Residuals& residuals, const ConeFactors& factors) {
  point_ = &point;
  residuals_ = &residuals;
  slack_inverse_ = {std::vector<Matrix>(factors.slack.size()), point.slack.scalars.cwiseInverse()};
  sparse_factors_.resize(factors.slack.size());
  point.slack.for_each_cone([&](Index k) {
    const Matrix& factor = factors.slack[k];
    const auto& sparse = sparse_factors_[k] = SparseFactor::of(factor);
    const auto identity = Matrix::Identity(factor.rows(), factor.cols());
    slack_inverse_.cones[k] = sparse ? symmetric_part(sparse->solved(identity)) : dense::cholesky_inverse(factor);
  });
  problem_.symmetrise(slack_inverse_);
  residual_part_ = scaled(residuals.dual, nullptr);
  return schur_.factor(Vector::Constant(problem_.schur_columns.rows(), 1 / stepsize_),
                       [this](Index clique, const ElementTarget& target) { add_schur(clique, target); });
}

void SchurSystem::add_schur(Index clique, const ElementTarget& target) const {
  const Index col = clique - std::ssize(problem_.cones);
  if (col < 0) {
    problem_.schur_cones[clique].add(point_->primal.cones[clique], slack_inverse_.cones[clique], target);
    return;
  }
  const double weight = point_->primal.scalars[col] * slack_inverse_.scalars[col];
  const int* const starts = problem_.schur_columns.outerIndexPtr();
  const double* const values = problem_.schur_columns.valuePtr() + starts[col];
  for (Index j = 0; j < starts[col + 1] - starts[col]; ++j) {
    for (Index i = j; i < starts[col + 1] - starts[col]; ++i) target.add(i, j, weight * values[i] * values[j]);
  }
}

Vector SchurSystem::solve(const Vector& rhs) const {
  if (!problem_.is_folded()) return schur_.solve(rhs);
  return problem_.symmetry.rows * schur_.solve(problem_.symmetry.rows.transpose() * rhs);
}

BlockMatrix SchurSystem::scaled(const BlockMatrix& change, const BlockMatrix* factor) const {
  const BlockMatrix& left = factor != nullptr ? *factor : point_->primal;
  BlockMatrix result{std::vector<Matrix>(change.cones.size()),
                     left.scalars.cwiseProduct(change.scalars).cwiseProduct(slack_inverse_.scalars)};
  change.for_each_cone([&](Index k) {
    Matrix product = times_sparse(left.cones[k], change.cones[k]);
    result.cones[k] = symmetric_part(sparse_factors_[k] ? sparse_factors_[k]->solved(std::move(product))
                                                        : dense::product(product, slack_inverse_.cones[k]));
  });
  problem_.symmetrise(result);
  return result;
}

PrimalDual SchurSystem::direction(double target, const PrimalDual* predictor) {
  const double kept =
      restrains_ ? std::min(1.0, target * point_->primal.order() / point_->primal.dot(point_->slack)) : 0;
  PrimalDual change{residual_part_, {}, {}};
  if (kept > 0) change.primal.add(-kept, residual_part_);
  change.primal.add(-1, point_->primal);
  change.primal.add(target, slack_inverse_);
  if (predictor != nullptr) change.primal.add(-1, scaled(predictor->slack, &predictor->primal));
  change.dual = solve(problem_.apply(change.primal) - residuals_->primal);
  change.slack = problem_.adjoint(change.dual);
  change.primal.add(-1, scaled(change.slack, nullptr));
  change.slack.add(kept - 1, residuals_->dual);
  is_accurate_ = predictor == nullptr || refine(change);
  if (!is_accurate_ && schur_.is_single() && schur_.factor_in_double()) return direction(target, predictor);
  return change;
}

Vector SchurSystem::primal_mismatch(const PrimalDual& direction) const {
  return problem_.apply(direction.primal) - direction.dual / stepsize_ - residuals_->primal;
}

// Near the end the Schur complement is so ill-conditioned that the direction misses the primal equations. Conjugate
// gradients, with the factor as preconditioner, correct dX itself, so they also remove the errors made in forming it.
bool SchurSystem::refine(PrimalDual& direction) {
  const double scale = formulation_.gap_scale(problem_.cost.dot(point_->primal), problem_.rhs.dot(point_->dual));
  const auto size = [&](const Vector& residual) {
    return std::max(formulation_.primal_error(residual), point_->dual.cwiseProduct(residual).norm() / scale);
  };
  const double wanted = std::max(1e-2 * size(residuals_->primal), 1e-3 * formulation_.tolerance);
  Vector mismatch = primal_mismatch(direction);
  double best = size(mismatch);
  if (best <= wanted) return true;
  PrimalDual current = direction;
  Vector search = Vector::Zero(mismatch.size());
  double previous = 1;
  for (int step = 0; step < kMaxRefinements && best > wanted; ++step) {
    if (step == kMaxRefinementsInSingle) schur_.give_up_single();
    const Vector preconditioned = solve(mismatch);
    const double product = preconditioned.dot(mismatch);
    search = preconditioned + (product / previous) * search;
    previous = product;
    const BlockMatrix slack = problem_.adjoint(search);
    const BlockMatrix primal = scaled(slack, nullptr);
    const double curvature = search.dot(problem_.apply(primal) + search / stepsize_);
    if (!(curvature > 0)) break;
    current.dual += (product / curvature) * search;
    current.slack.add(product / curvature, slack);
    current.primal.add(-product / curvature, primal);
    mismatch = primal_mismatch(current);
    if (size(mismatch) < best) {
      best = size(mismatch);
      direction = current;
    }
  }
  return best <= wanted;
}

bool SchurSystem::couples(const PrimalDual& direction, const Residuals& residuals) const {
  const double pull = direction.dual.norm() / stepsize_;
  return pull > 0.1 * residuals.primal.norm() &&
         formulation_.primal_error(direction.dual / stepsize_) > 0.1 * formulation_.tolerance;
}

// The two halves of a free variable would grow without limit and ruin the Schur complement.
void SchurSystem::adjust(PrimalDual& point) const {
  Vector& x = point.primal.scalars;
  Vector& z = point.slack.scalars;
  for (const auto& [plus, minus] : problem_.free_pairs) {
    const double smaller = std::min(x[plus], x[minus]);
    const double excess = smaller - std::max(1.0, std::abs(x[plus] - x[minus]));
    if (excess <= 0) continue;
    for (const Index k : {plus, minus}) {
      z[k] *= x[k] / (x[k] - excess);
      x[k] -= excess;
    }
  }
}

}  // namespace specbundle::sdp
