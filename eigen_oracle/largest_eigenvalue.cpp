#include "eigen_oracle/largest_eigenvalue.hpp"

#include <algorithm>
#include <cmath>

#include "base/hash.hpp"
#include "base/stop_scope.hpp"
#include "eigen_oracle/restarted_lanczos.hpp"

namespace specbundle::eigen_oracle {
namespace {

// A smaller basis restarts too often, and a larger one is dear to keep orthogonal. A test costs a few steps.
constexpr Index kKrylovCapacity = 32;
constexpr Index kStepsBetweenTests = 10;
// A start can be orthogonal to the top eigenvector, so it is mixed with this much of a random vector.
constexpr double kRandomShare = 0.2;

/// The operator on the request's basis P.
struct Subspace {
  Matrix projected;  // P'SP
  Factor residual;   // what SP has outside P and the excluded columns
  double top = -kInfinity;
  double coupling = 0;
};

void remove_span(const Factor& basis, Factor& columns) {
  if (basis.cols() > 0) columns.noalias() -= basis * (basis.transpose() * columns);
}

Subspace project_on_basis(const SymmetricOperator& matrix, const EigenRequest& request) {
  Subspace subspace;
  if (request.basis.cols() == 0) return subspace;
  subspace.residual = matrix.times(request.basis);
  subspace.projected = request.basis.transpose() * subspace.residual;
  subspace.residual.noalias() -= request.basis * subspace.projected;
  remove_span(request.excluded, subspace.residual);
  subspace.top = dense::eigenvalues(subspace.projected)[0];
  const double scale = std::max(matrix.radius(), 1e-300);
  subspace.coupling = scale * (subspace.residual / scale).norm();
  return subspace;
}

/// Rayleigh-Ritz on the basis and the orthonormal `columns` outside it. Spectra's own values are not trusted.
EigenEstimate rayleigh_ritz(const SymmetricOperator& matrix, const Subspace& subspace, const Factor& columns,
                            Index count) {
  const Index inside = subspace.projected.rows();
  const Index outside = columns.cols();
  EigenEstimate estimate{subspace.top, subspace.top, Vector(), Factor(matrix.order(), 0), inside + outside};
  if (outside == 0) return estimate;
  const Matrix projected = columns.transpose() * matrix.times(columns);
  const dense::Eigenpairs pairs = dense::eigenpairs(projected);
  estimate.values = pairs.values.head(std::clamp<Index>(count, 1, outside));
  estimate.vectors = columns * pairs.vectors.leftCols(estimate.values.size());
  estimate.lower = pairs.values[0];
  if (inside > 0) {
    Matrix joint = Matrix::Zero(inside + outside, inside + outside);
    joint.topLeftCorner(inside, inside) = subspace.projected;
    joint.bottomLeftCorner(outside, inside) = columns.transpose() * subspace.residual;
    joint.bottomRightCorner(outside, outside) = projected;
    estimate.lower = dense::eigenvalues(joint)[0];
  }
  estimate.upper = estimate.lower;
  return estimate;
}

Vector start_vector(const EigenRequest& request, const Factor& deflated, const Factor& noise) {
  Factor start = noise;
  if (request.start.size() == start.rows()) {
    Factor warm = request.start;
    remove_span(deflated, warm);
    if (warm.norm() > 1e-8 * request.start.norm()) start = warm.normalized() + kRandomShare * noise;
  }
  return start.col(0);
}

/// At the edge of a dense spectrum the error falls as the square of the steps, so the last change tells its size.
EigenEstimate top_value_only(const SymmetricOperator& matrix, const EigenRequest& request, Random& random) {
  PlainLanczos lanczos = plain_lanczos(matrix, request.excluded, random);
  EigenEstimate estimate{.lower = lanczos.highest_after(kKrylovCapacity), .products = kKrylovCapacity};
  while (true) {
    estimate.products += estimate.products / 2;
    const double previous = std::exchange(estimate.lower, lanczos.highest_after(estimate.products));
    const double error = estimate.lower - previous;
    estimate.upper = estimate.lower + 4 * error;
    const bool decided = estimate.lower - error > request.stop_above;
    if (decided || !(error > request.accuracy / 2) || estimate.products >= request.max_products || StopScope::is_due())
      return estimate;
  }
}

}  // namespace

PlainLanczos plain_lanczos(const SymmetricOperator& matrix, const Factor& excluded, Random& random) {
  // An estimate needs no normal distribution, whose numbers take as long to draw as five products.
  const auto seed = static_cast<std::uint32_t>(random());
  Vector start = Vector::NullaryExpr(
      matrix.order(), [&](Index i) { return hashed(seed, static_cast<std::uint32_t>(i)) * 0x1p-31 - 1; });
  for (const auto& column : excluded.colwise()) start -= column.dot(start) * column;
  // Excluded directions get an eigenvalue from inside the spectrum. Outside, their rounding errors would grow.
  const double middle = excluded.cols() > 0 ? start.dot(matrix.times(start).col(0)) / start.squaredNorm() : 0;
  const auto product = [&matrix, &excluded, middle](const Vector& in, Vector& out) {
    if (excluded.cols() == 0) return matrix.multiply(in.data(), out.data());
    const Vector along = excluded.transpose() * in;
    const Vector rest = in - excluded * along;
    matrix.multiply(rest.data(), out.data());
    out -= excluded * Vector(excluded.transpose() * out - middle * along);
  };
  return {product, start};
}

bool is_solved_densely(Index order) { return order <= kKrylovCapacity; }

EigenEstimate all_eigenpairs(const SymmetricOperator& matrix, const EigenRequest& request) {
  const Factor deflated = dense::side_by_side(request.basis, request.excluded);
  Factor rest = Factor::Identity(matrix.order(), matrix.order());
  if (deflated.cols() > 0) rest = dense::orthonormal_extension(deflated, rest);
  return rayleigh_ritz(matrix, project_on_basis(matrix, request), rest, request.vectors);
}

double combine_bounds(double first, double second, double coupling) {
  if (std::min(first, second) == -kInfinity) return std::max(first, second);
  const double half_gap = std::abs(first - second) / 2;
  return std::max(first, second) +
         (coupling > 0 ? coupling * (coupling / (half_gap + std::hypot(half_gap, coupling))) : 0);
}

EigenEstimate largest_eigenvalue(const SymmetricOperator& matrix, const EigenRequest& request, Random& random) {
  const Index order = matrix.order();
  if (is_solved_densely(order - request.basis.cols() - request.excluded.cols())) return all_eigenpairs(matrix, request);
  const Subspace subspace = project_on_basis(matrix, request);
  Factor both;
  if (request.excluded.cols() > 0) both = dense::side_by_side(request.basis, request.excluded);
  const Factor& deflated = request.excluded.cols() > 0 ? both : request.basis;

  if (request.vectors == 0 && request.basis.cols() == 0) return top_value_only(matrix, request, random);

  Factor noise = dense::gaussian(order, 1, random);
  remove_span(deflated, noise);
  noise.normalize();
  // Deflated directions get an eigenvalue from the middle of the spectrum, where Lanczos does not amplify them.
  const double middle = noise.col(0).dot(matrix.times(noise).col(0));
  const double scale = matrix.radius() > 0 ? 4 * matrix.radius() : 1;
  Vector coefficients(deflated.cols());
  const auto product = [&](const double* in, double* out) {
    const Eigen::Map<const Vector> x(in, order);
    Eigen::Map<Vector> y(out, order);
    matrix.multiply(in, out);
    y = (y - middle * x) * (1 / scale);
    if (deflated.cols() > 0) {
      coefficients.noalias() = deflated.transpose() * y;
      y.noalias() -= deflated * coefficients;
    }
    y += x;
  };

  RestartedLanczos lanczos(product, start_vector(request, deflated, noise), kKrylovCapacity);
  double upper = kInfinity;
  while (true) {
    lanczos.advance(kStepsBetweenTests);
    const double value = middle + scale * (lanczos.top_value() - 1);
    const double residual = scale * lanczos.top_residual();
    upper = combine_bounds(subspace.top, value + residual, subspace.coupling);
    const bool decided = std::max(value, subspace.top) > request.stop_above || upper < request.stop_below;
    const bool converged = residual <= std::max(request.accuracy, 1e-15 * scale);
    if (converged || StopScope::is_due() ||
        lanczos.products() >= (decided ? request.min_products : request.max_products))
      break;
  }
  const Factor found = dense::orthonormal_extension(deflated, lanczos.top_vectors(std::max<Index>(request.vectors, 1)));
  EigenEstimate estimate = rayleigh_ritz(matrix, subspace, found, request.vectors);
  estimate.upper = std::max(upper, estimate.lower);
  estimate.products += lanczos.products() + 1;
  return estimate;
}

}  // namespace specbundle::eigen_oracle
