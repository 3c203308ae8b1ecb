#include "core/methods/polytope.hpp"

#include <algorithm>
#include <cmath>

#include "core/methods/noise.hpp"

namespace specbundle::core {
namespace {

Vector stacked(const Vector& of_lower, const Vector& of_upper, const Vector& of_cuts) {
  Vector all(of_lower.size() + of_upper.size() + of_cuts.size());
  all << of_lower, of_upper, of_cuts;
  return all;
}

}  // namespace

Vector Polytope::slacks(const Vector& point) const { return level_ * bundle_.minorants() - bundle_.values_at(point); }

Vector Polytope::normal(const Vector& weights) const {
  const Index size = box_.lower.size();
  return bundle_.combined_slope(weights.tail(bundle_.size())) - weights.head(size) + weights.segment(size, size);
}

Vector Polytope::step(const Vector& point, double stepsize, const Vector& margins, const Vector& scales,
                      QpSolution& last) const {
  const Vector zeros = Vector::Zero(point.size());
  const Vector ones = Vector::Ones(point.size());
  const auto times = [&](const Vector& weights) {
    const Vector sum = normal(weights);
    return stacked(-sum, sum, bundle_.products(sum));
  };
  const Vector cost = stacked(point - box_.lower, box_.upper - point, slacks(point) - margins) / stepsize;
  last = solve_small_qp(QpHessian{stacked(ones, ones, bundle_.norms().cwiseAbs2()), times}, cost,
                        stacked(zeros, zeros, scales), std::move(last));
  return (point - stepsize * normal(last.weights)).cwiseMax(box_.lower).cwiseMin(box_.upper);
}

// A linear program, solved by proximal steps of growing length. Each step's multipliers give an upper bound.
Polytope::Depth Polytope::deepest(const Vector& scales, const Vector& start, DepthSearch& search) const {
  // A longer step than needed loses digits. The first can cross the box, and all together span more than a double
  // holds.
  constexpr double kStretch = 4;
  constexpr int kMaxSteps = 40;
  const Index cuts = bundle_.size();
  if (scales.sum() == 0) return {-kInfinity, -kInfinity, Vector::Ones(cuts)};
  const Vector norms = bundle_.norms();
  double steepest = kTiny;
  for (Index k = 0; k < cuts; ++k) {
    if (scales[k] > 0) steepest = std::max(steepest, norms[k] / scales[k]);
  }
  const double crossing = (box_.upper - box_.lower).norm() / steepest + kTiny;
  const bool skips = search.stepsize > kStretch * crossing;
  double stepsize = skips ? search.stepsize / kStretch : crossing;

  Vector point = start;
  Depth depth{.weights = Vector::Zero(cuts)};
  for (int count = 0; count < kMaxSteps; ++count, stepsize *= kStretch) {
    point = step(point, stepsize, Vector::Zero(cuts), scales, search.last);
    const Vector weights = search.last.weights.tail(cuts);
    const Vector spare = slacks(point);
    const Vector slope = bundle_.combined_slope(weights);
    double upper = spare.dot(weights);
    for (Index k = 0; k < slope.size(); ++k)
      upper += slope[k] * (point[k] - (slope[k] > 0 ? box_.lower : box_.upper)[k]);
    if (upper < depth.upper) depth = {depth.lower, upper, weights};
    double lower = kInfinity;
    for (Index k = 0; k < cuts; ++k) {
      if (scales[k] > 0) lower = std::min(lower, spare[k] / scales[k]);
    }
    if (lower > depth.lower) {
      depth.lower = lower;
      search.stepsize = stepsize;
    }
    if (depth.upper - depth.lower <= kSmallShare * std::abs(depth.lower)) return depth;
  }
  search.stepsize = 0;
  return skips ? deepest(scales, start, search) : depth;  // Only the short steps may have had enough digits.
}

Vector Polytope::project(const Vector& point, const Vector& margins, QpSolution& last) const {
  return step(point, 1, margins, Vector::Zero(margins.size()), last);
}

}  // namespace specbundle::core
