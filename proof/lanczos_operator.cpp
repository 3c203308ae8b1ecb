#include "proof/lanczos_operator.hpp"

#include <cmath>

#include "base/dense.hpp"

namespace specbundle::proof {
namespace {

// A long inner product is taken in pieces, so that a term passes through far fewer additions than there are terms.
constexpr Index kDotPiece = 1024;
// A positive term is softened if it outweighs all the rest by this factor. Then the loss is small.
constexpr double kStiffness = 16;

/// D, for which D Z D has a diagonal of about 1.
Vector equilibrating_scale(const Enclosure& matrix) {
  const bool sparse_only = matrix.operators.empty() && matrix.rank_ones.empty();
  return Vector::NullaryExpr(matrix.sparse.order(), [&](Index i) {
    return sparse_only && matrix.sparse.diagonal(i) > 1e-280 ? 1 / std::sqrt(matrix.sparse.diagonal(i)) : 1;
  });
}

BandedMatrix scaled_sparse_part(const UpperMatrix& upper, const Vector& scale) {
  return {upper.order(), [&](auto add) {
            upper.for_each([&](Index row, Index col, Index k) {
              const double value = upper.values[k] * scale[row] * scale[col];
              add(row, col, value);
              add(col, row, value);
            });
          }};
}

/// At least the length, even if squares underflow.
double length_of(const Vector& vector) { return inflated(vector.norm()) + 1e-150; }

}  // namespace

LanczosOperator::LanczosOperator(const Enclosure& matrix)
    : matrix_(matrix), scale_(equilibrating_scale(matrix)), sparse_(scaled_sparse_part(matrix.sparse, scale_)) {
  const Index order = matrix.sparse.order();
  // Gershgorin's discs for the similar matrix D^2 Z.
  Vector discs = Vector::Zero(order);
  Vector lengths = Vector::Zero(order);
  matrix.sparse.for_each([&](Index row, Index col, Index k) {
    for (const Index i : {row, col}) {
      discs[i] += std::abs(matrix.sparse.values[k]) * scale_[i] * scale_[i];
      ++lengths[i];
      if (row == col) break;
    }
  });
  norm_ = discs.maxCoeff();
  product_error_ = rounding_gamma(lengths.maxCoeff() + 2) * norm_;
  margin_ = inflated(matrix.error_margin(Vector::Ones(order)).cwiseProduct(scale_.cwiseAbs2()).maxCoeff());
  for (const auto& [weight, term, radius] : matrix.operators) {
    norm_ += std::abs(weight) * term->norm_bound;
    product_error_ += (term->rounding + 2 * kUnitRoundoff) * std::abs(weight) * term->norm_bound;
  }

  std::vector<OuterProduct> positive;
  for (const auto& [weight, term, radius] : matrix.rank_ones) {
    Vector vector = Vector::Zero(order);
    vector.segment(term->first, term->vector.size()) = term->vector;
    weight > 0 ? positive.push_back({weight, vector, vector}) : add_term({weight, vector, vector});
  }
  const double limit = norm_ > 0 ? kStiffness * norm_ : kInfinity;
  std::erase_if(positive, [&](const OuterProduct& term) {
    if (term.weight * term.left.squaredNorm() > limit) return false;
    add_term(term);
    return true;
  });
  soften(positive);
  const double additions = real(std::ssize(terms_) + std::ssize(matrix.operators));
  norm_ = inflated(norm_);
  product_error_ = inflated(product_error_ + rounding_gamma(additions) * (norm_ + product_error_));
}

void LanczosOperator::add_term(OuterProduct term) {
  const double left = length_of(term.left);
  const double size = std::abs(term.weight) * left * length_of(term.right);
  const Index order = term.left.size();
  norm_ += size;
  product_error_ += rounding_gamma(real(std::min(order, kDotPiece) + order / kDotPiece + 4)) * size;
  product_error_ += 1e-160 * (1 + std::abs(term.weight)) * left;  // An underflow in the inner product is multiplied.
  terms_.push_back(std::move(term));
}

// A huge term w v v' would swamp the rest in rounding errors. It is above g v' + v g' - g g' / w for any g, so nothing
// here needs to be accurate. The g are chosen to uncouple the span of the v, and to make M about norm() I on it.
void LanczosOperator::soften(const std::vector<OuterProduct>& stiff) {
  if (stiff.empty()) return;
  Factor roots(stiff.front().left.size(), std::ssize(stiff));
  for (Index k = 0; k < roots.cols(); ++k) roots.col(k) = std::sqrt(stiff[k].weight) * stiff[k].left;
  const auto [axes, weights] = dense::principal_axes(roots);
  if (axes.cols() == 0) return;
  Factor image(axes.rows(), axes.cols());
  Vector product(axes.rows());
  for (Index k = 0; k < axes.cols(); ++k) {
    multiply(axes.col(k), product);
    image.col(k) = product;
  }
  const Factor half = (axes * (axes.transpose() * image) + norm_ * axes) / 2 - image;
  for (const auto& [weight, vector, same] : stiff) {
    const Vector partner = half * Vector(axes.transpose() * vector).cwiseQuotient(weights / weight);
    add_term({1, partner, vector});
    add_term({1, vector, partner});
    add_term({std::nextafter(-1 / weight, -kInfinity), partner, partner});
  }
}

void LanczosOperator::multiply(const Vector& in, Vector& out) const {
  sparse_.multiply(in.data(), out.data());
  for (const OuterProduct& term : terms_) {
    const double along = parallel::sum_pieces(in.size(), kDotPiece, [&](Index first, Index end) {
      return term.right.segment(first, end - first).dot(in.segment(first, end - first));
    });
    out += (term.weight * along) * term.left;
  }
  for (const auto& [weight, term, radius] : matrix_.operators) {
    out.segment(term->first, term->order) += weight * term->multiply(in.segment(term->first, term->order)).col(0);
  }
}

}  // namespace specbundle::proof
