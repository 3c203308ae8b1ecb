#include "eigen_oracle/plain_lanczos.hpp"

#include <cmath>
#include <utility>

#include "eigen_oracle/dense.hpp"

namespace specbundle::eigen_oracle {

PlainLanczos::PlainLanczos(Product product, const Vector& start)
    : product_(std::move(product)),
      current_(start.normalized()),
      previous_(Vector::Zero(start.size())),
      next_(start.size()) {}

double PlainLanczos::lowest_after(Index steps) {
  while (std::ssize(diagonal_) < steps && (below_.empty() || below_.back() > 0)) {
    product_(current_, next_);
    if (!below_.empty()) next_ -= below_.back() * previous_;
    diagonal_.push_back(next_.dot(current_));
    next_ -= diagonal_.back() * current_;
    below_.push_back(next_.norm());
    if (!std::isfinite(below_.back())) return -kInfinity;
    previous_.swap(current_);
    if (below_.back() > 0) current_ = next_ * (1 / below_.back());
  }
  const Index size = std::ssize(diagonal_);
  return dense::tridiagonal_minimum(Vector::Map(diagonal_.data(), size), Vector::Map(below_.data(), size - 1));
}

}  // namespace specbundle::eigen_oracle
