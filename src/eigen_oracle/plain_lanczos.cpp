#include "eigen_oracle/plain_lanczos.hpp"

#include <cmath>
#include <utility>

#include "eigen_oracle/dense.hpp"
#include "eigen_oracle/huge_pages.hpp"

namespace specbundle::eigen_oracle {

namespace {

/// The sum of visit(range) over pieces that stay in cache, in an order that does not depend on the threads.
template <typename Visit>
double in_pieces(Index size, Visit visit) {
  constexpr Index kPiece = 2048;
  if (size <= 8 * kPiece) return visit(Eigen::seqN(0, size));
  Vector sums((size + kPiece - 1) / kPiece);
#pragma omp parallel for schedule(static)
  for (Index k = 0; k < sums.size(); ++k) sums[k] = visit(Eigen::seqN(k * kPiece, std::min(kPiece, size - k * kPiece)));
  return sums.sum();
}

}  // namespace

PlainLanczos::PlainLanczos(Product product, const Vector& start)
    : product_(std::move(product)),
      current_(start.normalized()),
      previous_(Vector::Zero(start.size())),
      next_(start.size()) {
  for (Vector* vector : {&current_, &previous_}) prefer_huge_pages(vector->data(), vector->size() * sizeof(double));
}

std::pair<double, double> PlainLanczos::range_after(Index steps) {
  while (std::ssize(diagonal_) < steps && (below_.empty() || below_.back() > 0)) {
    product_(current_, next_);
    const double back = below_.empty() ? 0 : below_.back();
    const double along = in_pieces(
        next_.size(), [&](auto piece) { return (next_(piece) -= back * previous_(piece)).dot(current_(piece)); });
    const double length = std::sqrt(
        in_pieces(next_.size(), [&](auto piece) { return (next_(piece) -= along * current_(piece)).squaredNorm(); }));
    if (!std::isfinite(length)) return {-kInfinity, kInfinity};
    diagonal_.push_back(along);
    below_.push_back(length);
    previous_.swap(current_);
    if (length == 0) break;
    in_pieces(next_.size(), [&](auto piece) {
      current_(piece) = next_(piece) * (1 / length);
      return 0.0;
    });
  }
  const Index size = std::ssize(diagonal_);
  const Vector values =
      dense::tridiagonal_eigenvalues(Vector::Map(diagonal_.data(), size), Vector::Map(below_.data(), size - 1));
  return {values[size - 1], values[0]};
}

}  // namespace specbundle::eigen_oracle
