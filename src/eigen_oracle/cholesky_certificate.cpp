// The computed factors of M - Diag(shift) satisfy L D L' = M - Diag(shift) + E with |E| <= gamma |L| |D| |L'| (Higham,
// Accuracy and Stability of Numerical Algorithms, chapters 9 and 10). For any positive weights w, a symmetric E is
// below Diag(|E| w / w). If the shift covers that, M is above L D L' and has no more negative eigenvalues than D.
//
// Rank-one terms become a border: S + U W U' is psd exactly when M = [S, U; U', -1/W] has as many negative eigenvalues
// as W has positive entries. So J is never formed, and a huge multiplier on it costs no accuracy.
#include <algorithm>
#include <cmath>

#include "eigen_oracle/certificate.hpp"
#include "eigen_oracle/fill_sample.hpp"

namespace specbundle::eigen_oracle {
namespace {

// LDL' has no supernodal code, and takes about this many times longer for a flop.
constexpr double kSimplicialSlowdown = 20;
constexpr double kCheapFlops = 1e6;
// Covers underflow in the factorisation. Rows whose scale is near it cannot be proved.
constexpr double kUnderflowMargin = 1e-290;

struct Bordered {
  UpperMatrix matrix;
  std::vector<double> errors;
  Vector scale;  // the natural size of each diagonal entry
  Index allowed_negatives = 0;
};

Bordered add_border(const Enclosure& enclosure) {
  const Index order = enclosure.sparse.order();
  Bordered result{enclosure.sparse, enclosure.errors, Vector::Zero(order + std::ssize(enclosure.rank_ones))};
  UpperMatrix& matrix = result.matrix;
  Vector row_size = Vector::Zero(order);
  for (Index col = 0; col < order; ++col) {
    for (auto k = matrix.starts[col]; k < matrix.starts[col + 1]; ++k) {
      const double size = std::abs(matrix.values[k]) + result.errors[k];
      for (const Index i : {col, Index{matrix.rows[k]}}) row_size[i] = std::max(row_size[i], size);
    }
  }
  Vector bordered_size = Vector::Zero(order);
  for (const auto& [weight, term] : enclosure.rank_ones) {
    bordered_size.segment(term->first, term->vector.size()) += std::abs(weight) * term->vector.cwiseAbs2();
    for (Index k = 0; k < term->vector.size(); ++k) bordered_size[term->first + k] += term->vector[k] != 0 ? 1e-300 : 0;
  }
  for (Index i = 0; i < order; ++i) {
    if (row_size[i] == 0 && bordered_size[i] == 0) matrix.diagonal(i) = 1;  // An exactly zero row does no harm.
    result.scale[i] = std::abs(matrix.diagonal(i));
    // Beside a positive term the sparse part may have any diagonal.
    if (bordered_size[i] > 0) result.scale[i] = std::max(result.scale[i], 1e-2 * row_size[i]);
    if (result.scale[i] == 0) result.scale[i] = 1e-8 * bordered_size[i];
  }
  for (const auto& [weight, term] : enclosure.rank_ones) {
    const Index col = matrix.order();
    result.scale[col] = 1 / std::abs(weight);
    for (Index k = 0; k < term->vector.size(); ++k) {
      if (term->vector[k] == 0) continue;
      matrix.rows.push_back(term->first + k);
      matrix.values.push_back(term->vector[k]);
      result.scale[col] += term->vector[k] * term->vector[k] / result.scale[term->first + k];
    }
    matrix.rows.push_back(col);
    matrix.values.push_back(std::nextafter(-1 / weight, -kInfinity));  // rounded towards a smaller weight
    matrix.starts.push_back(std::ssize(matrix.rows));
    result.allowed_negatives += weight > 0 ? 1 : 0;
  }
  result.errors.resize(matrix.values.size());
  return result;
}

/// The diagonal matrix that covers the errors made in forming and in shifting the matrix.
Vector forming_margin(const Bordered& bordered, const Vector& weights) {
  const UpperMatrix& matrix = bordered.matrix;
  Vector margin = Vector::Zero(matrix.order());
  for (Index col = 0; col < matrix.order(); ++col) {
    for (auto k = matrix.starts[col]; k < matrix.starts[col + 1]; ++k) {
      const Index row = matrix.rows[k];
      margin[row] += bordered.errors[k] * weights[col];
      if (row != col) margin[col] += bordered.errors[k] * weights[row];
    }
  }
  return (margin.cwiseQuotient(weights) + 2 * kUnitRoundoff * bordered.scale).array() + kUnderflowMargin;
}

}  // namespace

Verdict prove_by_cholesky(const Enclosure& matrix, double max_flops, double max_entries) {
  if (!matrix.operators.empty() || sample_exceeds(matrix.sparse, max_flops)) return Verdict::too_dear;
  if (matrix.sparse.order() == 0) return Verdict::proved;
  Bordered bordered = add_border(matrix);
  const Index order = bordered.matrix.order();
  if (!(bordered.scale.array() > 0).all() || !bordered.scale.allFinite()) return Verdict::not_proved;

  const bool indefinite = bordered.allowed_negatives > 0;
  SparseCholesky cholesky(bordered.matrix, std::ssize(matrix.rank_ones), indefinite);
  if (cholesky.flops() * (indefinite ? kSimplicialSlowdown : 1) > max_flops || cholesky.entries() > max_entries) {
    return Verdict::too_dear;
  }
  const Vector weights = bordered.scale.cwiseSqrt().cwiseInverse();
  const Vector forming = forming_margin(bordered, weights);
  Vector diagonal(order);
  for (Index i = 0; i < order; ++i) diagonal[i] = bordered.matrix.diagonal(i);

  // Four extra roundings allow for the division or root, a reciprocal in BLAS, and the product with D.
  const SparseCholesky::Counts counts = cholesky.counts(bordered.matrix);
  const Vector gammas = counts.row.unaryExpr([](double length) { return rounding_gamma(length + 4); });
  // The margin is known only after factoring. For LL' this first shift is always enough. Where it proves too large and
  // a factorisation is cheap, the next one starts from the least that could do.
  Vector shift = 2 * (forming + gammas.cwiseProduct(counts.row + counts.column).cwiseProduct(bordered.scale));
  for (int attempt = 0; attempt < 4; ++attempt) {
    for (Index i = 0; i < order; ++i) bordered.matrix.diagonal(i) = diagonal[i] - shift[i];
    if (!cholesky.factor(bordered.matrix) || (cholesky.pivots().array() < 0).count() > bordered.allowed_negatives) {
      if (attempt > 0 || cholesky.flops() + 1000 * real(order) > kCheapFlops) return Verdict::not_proved;
      shift = 2 * forming;
      continue;
    }
    // The factor covers the rounding of these sums of positive numbers, and of the shift.
    const Vector needed = 1.001 * (forming + gammas.cwiseProduct(cholesky.growth(weights)).cwiseQuotient(weights));
    if (!needed.allFinite()) return Verdict::not_proved;
    if ((needed.array() <= shift.array()).all()) return Verdict::proved;
    shift = shift.cwiseMax(2 * needed);
  }
  return Verdict::not_proved;
}

}  // namespace specbundle::eigen_oracle
