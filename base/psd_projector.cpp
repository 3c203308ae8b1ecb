#include "base/psd_projector.hpp"

#include "base/rounded.hpp"

namespace specbundle {
namespace {

// Below this order, a decomposition costs no more than the products.
constexpr Index kLeastTrackedOrder = 12;
constexpr double kErrorOfStep = 0.1;

}  // namespace

Matrix PsdProjector::project(Matrix symmetric, double weight, Leeway leeway) {
  if (weight == 0 && symmetric.rows() < kLeastTrackedOrder)
    return dense::lower_outer(root_ = dense::positive_root(std::move(symmetric)));
  symmetric.triangularView<Eigen::StrictlyUpper>() = symmetric.transpose();
  const bool has_centre = centre_.size() > 0 && weight == weight_;
  const double square = has_centre ? (symmetric - centre_).squaredNorm() : 0;
  if (has_centre && curvature_ * square < kErrorOfStep * leeway.step && !leeway.needs_exact)
    return to_first_order(symmetric);

  const Matrix guess = square > 0 ? to_first_order(symmetric) : Matrix();
  decompose(std::move(symmetric), weight);
  Matrix exact = dense::lower_outer(root_);
  if (square > 0) curvature_ = Matrix((guess - exact).triangularView<Eigen::Lower>()).norm() / square;
  return exact;
}

void PsdProjector::decompose(Matrix symmetric, double weight) {
  pairs_ = dense::eigenpairs(symmetric);
  centre_ = std::move(symmetric);
  weight_ = weight;
  slopes_ = {};
  const Vector values = pairs_.values.unaryExpr([&](double value) { return barrier_root(value, weight); });
  const Index rank = (values.array() != 0).count();
  root_ = pairs_.vectors.leftCols(rank) * values.head(rank).cwiseSqrt().asDiagonal();
}

// A function f of the eigenvalues changes by Q (F o Q'EQ) Q', where F has its divided differences (Daleckii and Krein).
// Those of a projection are 0 among the negative eigenvalues and 1 among the positive, so the smaller group suffices.
Matrix PsdProjector::to_first_order(const Matrix& symmetric) {
  const auto& [values, vectors] = pairs_;
  const Index order = values.size(), rank = root_.cols();
  const bool by_negative = weight_ == 0 && 2 * rank > order;
  const Index first = by_negative ? rank : 0, count = by_negative ? order - rank : rank;
  if (count == 0) return by_negative ? symmetric : Matrix::Zero(order, order);
  const Eigen::ArrayXd sizes = (values.array().square() + 4 * weight_).sqrt().max(kUnderflow);
  const Eigen::ArrayXd images = (sizes + values.array()) / 2;
  if (slopes_.size() == 0) {
    slopes_.resize(order, count);
    for (Index k = 0; k < count; ++k)
      slopes_.col(k) = (images + images[first + k]) / (sizes + sizes[first + k]) - (by_negative ? 1 : 0);
    slopes_.middleRows(first, count) /= 2;
  }
  const auto own = vectors.middleCols(first, count);
  Matrix middle = slopes_.cwiseProduct(vectors.transpose() * (symmetric * own));
  if (weight_ > 0) middle.diagonal().array() += weight_ / sizes;
  Matrix result = (vectors * middle) * own.transpose();
  dense::add_triangles(result);
  result.diagonal() *= 2;
  if (by_negative) result += symmetric;
  return result;
}

}  // namespace specbundle
