#include "base/anderson.hpp"

#include "base/rounded.hpp"

namespace specbundle {

Vector Anderson::next(const Vector& image, const Vector& step) {
  Vector point = image;
  if (++count_ > 0) {
    const Index slot = (count_ - 1) % gram_.cols();
    const Index used = std::min(count_, gram_.cols());
    image_changes_.col(slot) = image - last_image_;
    step_changes_.col(slot) = step - last_step_;
    const Vector products = step_changes_.leftCols(used).transpose() * step;
    for (Index k = 0; k < used; ++k) {
      gram_(slot, k) = gram_(k, slot) =
          k == slot ? step_changes_.col(slot).squaredNorm() : products[k] - last_products_[k];
    }
    last_products_ = products;
    Matrix factor = gram_.topLeftCorner(used, used);
    // The changes soon become almost parallel. The second term limits the leap where the steps hardly change.
    factor.diagonal().array() += kHalfDigits * (factor.diagonal().array() + step.squaredNorm());
    if (dense::cholesky(factor)) {
      point.noalias() -= image_changes_.leftCols(used) * dense::cholesky_solve(factor, products);
    } else {
      count_ = 0;
    }
  }
  last_image_ = image;
  last_step_ = step;
  return point;
}

}  // namespace specbundle
