#include <algorithm>
#include <cmath>
#include <stdexcept>
#include <utility>

#include "specbundle/oracle.hpp"

namespace specbundle {

Domain::Domain(Projection projection) : projection_(std::move(projection)) {}

Domain Domain::nonnegative() {
  return Domain([](const Vector& point) -> Vector { return point.cwiseMax(0.0); });
}

Domain Domain::box(Vector lower, Vector upper) {
  if (lower.size() != upper.size()) throw std::invalid_argument("the box's bounds differ in size");
  if (!(lower.array() <= upper.array() && lower.array() < kInfinity && upper.array() > -kInfinity).all()) {
    throw std::invalid_argument("the box is empty or has a bound that is not a number");
  }
  return Domain([lower = std::move(lower), upper = std::move(upper)](const Vector& point) -> Vector {
    if (point.size() != lower.size()) throw std::invalid_argument("the box and the point differ in size");
    return point.cwiseMax(lower).cwiseMin(upper);
  });
}

Domain Domain::simplex(double total) {
  if (!(total > 0) || !std::isfinite(total)) throw std::invalid_argument("the simplex's total must be positive");
  return Domain([total](const Vector& point) -> Vector {
    Vector sorted = point;
    std::sort(sorted.begin(), sorted.end(), std::greater<>());
    double sum = -total;
    double threshold = -kInfinity;
    for (Index k = 0; k < sorted.size(); ++k) {
      sum += sorted[k];
      threshold = std::max(threshold, sum / static_cast<double>(k + 1));
    }
    return (point.array() - threshold).max(0.0);
  });
}

Vector Domain::project(const Vector& point) const {
  if (!projection_) return point;
  Vector projected = projection_(point);
  if (projected.size() != point.size()) throw std::invalid_argument("the projection changed the point's size");
  if (point.allFinite() && !projected.allFinite()) throw std::invalid_argument("the projection is not finite");
  return projected;
}

bool Domain::is_free() const { return !projection_; }

}  // namespace specbundle
