#include <algorithm>
#include <cmath>
#include <utility>

#include "base/require.hpp"
#include "specbundle/oracle.hpp"

namespace specbundle {

Domain::Domain(Projection projection) : projection_(std::move(projection)) {}

Domain Domain::nonnegative() {
  Domain domain([](const Vector& point) -> Vector { return point.cwiseMax(0.0); });
  domain.box_ = {Vector::Zero(1), Vector::Constant(1, kInfinity)};
  return domain;
}

Domain Domain::box(Vector lower, Vector upper) {
  require(lower.size() == upper.size(), "the box's bounds differ in size");
  for (Index k = 0; k < lower.size(); ++k) {
    require(lower[k] <= upper[k] && lower[k] < kInfinity && upper[k] > -kInfinity,
            "the box is empty or has a bound that is not a number");
  }
  Domain domain([lower, upper](const Vector& point) -> Vector {
    require(point.size() == lower.size(), "the box and the point differ in size");
    return point.cwiseMax(lower).cwiseMin(upper);
  });
  domain.box_ = {std::move(lower), std::move(upper)};
  return domain;
}

Domain Domain::simplex(double total) {
  require(total > 0 && std::isfinite(total), "the simplex's total must be positive");
  Domain domain([total](const Vector& point) -> Vector {
    if (point.size() == 0) return point;
    const Vector lowered = point.array() - point.maxCoeff();  // or `total` would drown in the entries of a far point
    Vector sorted = lowered;
    std::sort(sorted.data(), sorted.data() + sorted.size(), std::greater<>());
    double sum = -total;
    double threshold = -kInfinity;
    for (Index k = 0; k < sorted.size(); ++k) {
      sum += sorted[k];
      threshold = std::max(threshold, sum / static_cast<double>(k + 1));
    }
    return (lowered.array() - threshold).max(0.0);
  });
  domain.box_ = {Vector::Zero(1), Vector::Constant(1, total)};
  return domain;
}

Vector Domain::project(const Vector& point) const {
  if (!projection_) return point;
  Vector projected = projection_(point);
  require(projected.size() == point.size(), "the projection changed the point's size");
  require(projected.allFinite() || !point.allFinite(), "the projection is not finite");
  return projected;
}

bool Domain::is_free() const { return !projection_; }

Box Domain::bounding_box(Index size) const {
  if (box_.lower.size() > 1) return box_;
  const bool known = box_.lower.size() == 1;
  return {Vector::Constant(size, known ? box_.lower[0] : -kInfinity),
          Vector::Constant(size, known ? box_.upper[0] : kInfinity)};
}

}  // namespace specbundle
