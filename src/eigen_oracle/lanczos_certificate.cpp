// Lanczos from a uniformly random unit vector v makes unit vectors p_k(Z) v, where the zeros of p_k are the Ritz
// values. If they all lie above t, then |p_k| only grows below t. So an eigenvector with an eigenvalue of at most t has
// a component of at most 1 / |p_k(t)| along v, and the chance of a component below d is less than d sqrt(n).
//
// Kuczynski and Wozniakowski's bound (1992) is this argument for the worst spectrum. Using the polynomial that the run
// itself found (van Dorsselaer, Hochstenbach and van der Vorst, 2000) takes less than half the steps.
//
// Positive rank-one terms may have huge weights, which would swamp the rest in rounding errors. Lanczos therefore runs
// on their complement, and the bound for a 2 by 2 block matrix joins the two parts.
#include <algorithm>
#include <cmath>

#include "eigen_oracle/banded_matrix.hpp"
#include "eigen_oracle/certificate.hpp"
#include "eigen_oracle/plain_lanczos.hpp"

namespace specbundle::eigen_oracle {
namespace {

// A vector shorter than this may have squares that add up to zero.
constexpr double kLengthLostToUnderflow = 1e-155;

Vector equilibrating_scale(const Enclosure& matrix) {
  const bool sparse_only = matrix.operators.empty() && matrix.rank_ones.empty();
  return Vector::NullaryExpr(matrix.sparse.order(), [&](Index i) {
    return sparse_only && matrix.sparse.diagonal(i) > 0 ? 1 / std::sqrt(matrix.sparse.diagonal(i)) : 1;
  });
}

BandedMatrix scaled_sparse_part(const UpperMatrix& upper, const Vector& scale) {
  return {upper.order(), [&](auto add) {
            upper.for_each([&](Index row, Index col, Index k) {
              const double value = upper.values[k] * (scale[row] * scale[col]);
              add(row, col, value);
              add(col, row, value);
            });
          }};
}

/// D Z D without the positive rank-one terms, where D makes the diagonal about 1.
class Equilibrated {
 public:
  explicit Equilibrated(const Enclosure& matrix)
      : matrix_(matrix), scale_(equilibrating_scale(matrix)), sparse_(scaled_sparse_part(matrix.sparse, scale_)) {
    const Index order = matrix.sparse.order();
    // Gershgorin's discs for the similar matrix D^2 Z.
    Vector discs = Vector::Zero(order);
    Vector errors = Vector::Zero(order);
    matrix.sparse.for_each([&](Index row, Index col, Index k) {
      for (const Index i : {row, col}) {
        errors[i] += matrix.errors[k];
        discs[i] += std::abs(matrix.sparse.values[k]);
        if (row == col) break;
      }
    });
    ceiling_ = discs.cwiseProduct(scale_.cwiseAbs2()).maxCoeff();
    for (const auto& [weight, term] : matrix.operators) ceiling_ += std::abs(weight) * term->norm_bound;
    double radius = ceiling_;
    for (const auto& [weight, term] : matrix.rank_ones) radius -= std::min(weight, 0.0) * term->vector.squaredNorm();
    margin_ =
        errors.cwiseProduct(scale_.cwiseAbs2()).maxCoeff() + rounding_gamma(100 * std::sqrt(real(order))) * radius;
  }

  void multiply(const Vector& in, Vector& out) const {
    sparse_.multiply(in.data(), out.data());
    for (const auto& [weight, term] : matrix_.rank_ones) {
      const Index size = term->vector.size();
      if (weight < 0)
        out.segment(term->first, size) += weight * term->vector.dot(in.segment(term->first, size)) * term->vector;
    }
    for (const auto& [weight, term] : matrix_.operators) {
      out.segment(term->first, term->order) += weight * term->multiply(in.segment(term->first, term->order)).col(0);
    }
  }

  /// At least the largest eigenvalue.
  [[nodiscard]] double ceiling() const { return ceiling_; }
  /// Covers the errors of forming the matrix, and allows for those of its products.
  [[nodiscard]] double margin() const { return margin_; }

 private:
  const Enclosure& matrix_;
  Vector scale_;
  BandedMatrix sparse_;
  double ceiling_ = 0;
  double margin_ = 0;
};

/// The span of the positive rank-one terms.
struct StiffPart {
  Factor basis;
  double lowest = kInfinity;  // of the matrix on that span
  double coupling = 0;        // to the complement
};

StiffPart split_off_stiff_part(const Enclosure& matrix, const Equilibrated& soft) {
  const Index order = matrix.sparse.order();
  Factor roots(order, 0);
  Factor directions(order, 0);
  for (const auto& [weight, term] : matrix.rank_ones) {
    if (weight <= 0) continue;
    Factor column = Factor::Zero(order, 1);
    column.middleRows(term->first, term->vector.size()) = term->vector;
    roots = dense::side_by_side(roots, std::sqrt(weight) * column);
    directions = dense::side_by_side(directions, column.normalized());
  }
  StiffPart part{dense::orthonormal_extension({}, directions)};
  if (part.basis.cols() == 0) return part;
  Factor image(order, part.basis.cols());
  Vector product(order);
  for (Index k = 0; k < image.cols(); ++k) {
    soft.multiply(part.basis.col(k), product);
    image.col(k) = product;
  }
  const Matrix projected = part.basis.transpose() * image;
  const Vector values = dense::eigenvalues(projected + dense::gram(Factor(roots.transpose() * part.basis)));
  part.lowest = values.minCoeff() - rounding_gamma(10 * real(order)) * values.cwiseAbs().maxCoeff();
  part.coupling = 1.001 * (image - part.basis * projected).norm();
  return part;
}

}  // namespace

Verdict prove_by_lanczos(const Enclosure& matrix, double failure_probability, Index max_steps, Random& random) {
  const Index order = matrix.sparse.order();
  if (order == 0) return Verdict::proved;
  const Equilibrated soft(matrix);
  const StiffPart stiff = split_off_stiff_part(matrix, soft);
  const double ceiling = soft.ceiling();
  if (!std::isfinite(ceiling) || !(stiff.lowest > soft.margin())) return Verdict::not_proved;
  // With the complement above this, the whole is above the margin.
  const double threshold = soft.margin() + stiff.coupling * (stiff.coupling / (stiff.lowest - soft.margin()));

  // On the stiff span this operator is `ceiling` times the identity, which adds no low eigenvalue.
  Vector inside(order);
  const auto product = [&](const Vector& in, Vector& out) {
    if (stiff.basis.cols() == 0) return soft.multiply(in, out);
    const Vector along = stiff.basis.transpose() * in;
    inside = in - stiff.basis * along;
    soft.multiply(inside, out);
    out += stiff.basis * (ceiling * along - stiff.basis.transpose() * out);
  };
  PlainLanczos lanczos(product, dense::gaussian(order, 1, random).col(0));
  // The pivots of T - threshold I are positive while the Ritz values are above the threshold.
  double pivot = 1;
  double below = 0;
  double log_chance = std::log(real(order)) / 2;
  for (Index steps = 0; steps < max_steps; ++steps) {
    const PlainLanczos::Step step = lanczos.step();
    pivot = step.diagonal - threshold - below * (below / pivot);
    below = step.below;
    if (!(pivot > 0) || !std::isfinite(pivot + below)) break;
    log_chance += std::log((below + kLengthLostToUnderflow) / pivot);
    if (log_chance <= std::log(failure_probability)) return Verdict::proved;
  }
  return Verdict::not_proved;
}

}  // namespace specbundle::eigen_oracle
