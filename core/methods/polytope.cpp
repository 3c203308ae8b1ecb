#include "core/methods/polytope.hpp"

#include <algorithm>
#include <cmath>

#include "core/methods/small_qp.hpp"

namespace specbundle::core {

Polytope::Polytope(const Bundle& bundle, double level, const Box& box)
    : bundle_(bundle), box_(box), levels_(level * bundle.minorants()) {
  const Index size = box.lower.size();
  Matrix normals(size, bundle.size() + 2 * size);
  normals << bundle.slopes(), -Matrix::Identity(size, size), Matrix::Identity(size, size);
  gram_ = normals.transpose() * normals;
}

Vector Polytope::excess(const Vector& point) const {
  Vector result(gram_.rows());
  result << bundle_.values_at(point) - levels_, box_.lower - point, point - box_.upper;
  return result;
}

Vector Polytope::normal(const Vector& weights) const {
  const Index size = box_.lower.size();
  return bundle_.combined_slope(weights) - weights.segment(bundle_.size(), size) + weights.tail(size);
}

// A linear program, solved by proximal steps of growing length. Each step's multipliers give an upper bound.
Polytope::Depth Polytope::deepest(const Vector& scales, Vector start) const {
  constexpr int kMaxSteps = 40;
  constexpr double kAccuracy = 0.01;
  const Index cuts = bundle_.size();
  Vector convex = Vector::Zero(gram_.rows());
  convex.head(cuts) = (scales.array() > 0).cast<double>();
  if (convex.sum() == 0) return {-kInfinity, -kInfinity, Vector::Ones(cuts)};
  Vector inverse = Vector::Ones(gram_.rows());
  inverse.head(cuts) = (scales.array() > 0).select(scales.cwiseInverse(), 1.0);
  const Matrix hessian = inverse.asDiagonal() * gram_ * inverse.asDiagonal();
  const double steepest = std::sqrt(hessian.diagonal().cwiseProduct(convex).maxCoeff());
  double stepsize = (box_.upper - box_.lower).norm() / std::max(steepest, 1e-100) + 1e-100;

  Depth depth{-kInfinity, kInfinity, Vector::Zero(cuts)};
  Vector weights;
  for (int step = 0; step < kMaxSteps && !(depth.upper - depth.lower <= kAccuracy * std::abs(depth.lower) && step > 0);
       ++step) {
    weights =
        solve_small_qp(hessian, -excess(start).cwiseProduct(inverse) / stepsize, convex, std::move(weights)).weights;
    const Vector multipliers = weights.cwiseProduct(inverse);
    start = clipped(start - stepsize * normal(multipliers));
    const Vector values = excess(start).head(cuts);
    const Vector slope = bundle_.combined_slope(multipliers);
    const Vector corner = (slope.array() > 0).select(box_.lower, box_.upper);
    const double upper = -values.dot(multipliers.head(cuts)) - slope.dot(corner - start);
    if (upper < depth.upper) depth = {depth.lower, upper, multipliers.head(cuts)};
    depth.lower = std::max(
        depth.lower, -(scales.array() > 0).select(values.cwiseProduct(inverse.head(cuts)), -kInfinity).maxCoeff());
    stepsize *= 4;
  }
  return depth;
}

Polytope::Projection Polytope::project(const Vector& point, const Vector& margins) const {
  Vector cost = -excess(point);
  cost.head(margins.size()) -= margins;
  const Vector weights = solve_small_qp(gram_, cost).weights;
  return {clipped(point - normal(weights)), weights.head(margins.size())};
}

}  // namespace specbundle::core
