#include "base/plain_lanczos.hpp"

#include <cmath>
#include <utility>

#include "base/dense.hpp"
#include "base/huge_pages.hpp"
#include "base/parallel.hpp"
#include "base/stop_scope.hpp"

namespace specbundle {
namespace {

/// A segment stays in the cache between a change and the sum over it.
template <typename Visit>
double sum_over_segments(Index size, Visit visit) {
  return parallel::sum_pieces(size, parallel::kPiece,
                              [&](Index first, Index end) { return visit(Eigen::seqN(first, end - first)); });
}

}  // namespace

PlainLanczos::PlainLanczos(Product product, const Vector& start)
    : product_(std::move(product)),
      current_(start.normalized()),
      previous_(Vector::Zero(start.size())),
      next_(start.size()) {
  for (Vector* vector : {&current_, &previous_, &next_})
    prefer_huge_pages(vector->data(), vector->size() * sizeof(double));
}

PlainLanczos::Step PlainLanczos::step() {
  product_(current_, next_);
  const double scale = 1 / length_;
  const double back = length_ / previous_length_;
  const double along = scale * sum_over_segments(next_.size(), [&](auto part) {
                         return (next_(part) = scale * next_(part) - back * previous_(part)).dot(current_(part));
                       });
  const double squares = sum_over_segments(
      next_.size(), [&](auto part) { return (next_(part) -= (along * scale) * current_(part)).squaredNorm(); });
  previous_.swap(current_);
  current_.swap(next_);
  previous_length_ = std::exchange(length_, std::sqrt(squares));
  return {diagonal_.emplace_back(along), below_.emplace_back(length_)};
}

std::pair<double, double> PlainLanczos::range_after(Index steps) {
  while (std::ssize(diagonal_) < steps && length_ > 0 && std::isfinite(length_)) {
    step();
    if (diagonal_.size() % 16 == 0 && StopScope::is_due()) break;
  }
  if (!std::isfinite(length_)) return {-kInfinity, kInfinity};
  const Index size = std::ssize(diagonal_);
  const Vector values =
      dense::tridiagonal_eigenvalues(Vector::Map(diagonal_.data(), size), Vector::Map(below_.data(), size - 1));
  return {values[size - 1], values[0]};
}

}  // namespace specbundle
