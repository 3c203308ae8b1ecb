#include "core/methods/small_qp.hpp"

#include <Eigen/Cholesky>
#include <algorithm>
#include <cmath>
#include <vector>

namespace specbundle::core {
namespace {

constexpr double kEpsilon = std::numeric_limits<double>::epsilon();
// A gradient below this many roundings of its terms counts as zero.
constexpr double kNoiseFactor = 8 * kEpsilon;
// Makes the Newton system definite. Along a direction without curvature the step is then huge, and ends at a bound.
constexpr double kRidge = 1e-13;
constexpr int kMaxStepsOnFace = 4;

class ActiveSet {
 public:
  ActiveSet(const Matrix& hessian, const Vector& cost, Vector convex, Vector start)
      : hessian_(hessian),
        cost_(cost),
        convex_(std::move(convex)),
        roots_(hessian.diagonal().cwiseSqrt()),
        weights_(std::move(start)) {
    if (weights_.size() != cost.size()) weights_ = Vector::Zero(cost.size());
    if (convex_.size() != cost.size()) convex_ = Vector::Zero(cost.size());
    has_sum_ = convex_.sum() > 0;
    if (has_sum_ && !(convex_.dot(weights_) > 0)) {
      Index best = 0;
      (convex_.array() > 0).select(cost + hessian.diagonal() / 2, kInfinity).minCoeff(&best);
      weights_[best] = 1;
    }
    normalise();
    for (Index k = 0; k < cost.size(); ++k) {
      if (weights_[k] > 0) face_.push_back(k);
    }
  }

  QpSolution run() {
    Index entered = -1;
    int steps_on_face = 0;
    for (Index step = 0; step < 50 + 20 * cost_.size() && !unbounded_; ++step) {
      take_gradient();
      if (steps_on_face >= kMaxStepsOnFace ||
          std::ranges::all_of(face_, [&](Index k) { return std::abs(gradient_[k]) <= noise_[k]; })) {
        const Index entering = most_promising();
        if (entering < 0 || entering == entered) break;  // One that left at once was only rounding error.
        face_.push_back(entered = entering);
        steps_on_face = 0;
      }
      const bool was_waiting = entered >= 0 && weights_[entered] == 0;
      steps_on_face = move_on_face() ? 0 : steps_on_face + 1;
      if (was_waiting && weights_[entered] > 0) entered = -1;
    }
    return {std::move(weights_), unbounded_};
  }

 private:
  void normalise() {
    if (has_sum_) weights_ = (convex_.array() > 0).select(weights_ / convex_.dot(weights_), weights_);
  }

  /// The reduced gradient, with the sum eliminated through the heaviest convex weight.
  void take_gradient() {
    gradient_ = cost_;
    for (const Index k : face_) gradient_ += weights_[k] * hessian_.col(k);
    noise_ = kNoiseFactor * (cost_.cwiseAbs() + roots_ * roots_.dot(weights_));
    if (!has_sum_) return;
    convex_.cwiseProduct(weights_).maxCoeff(&pivot_);
    gradient_ -= double{gradient_[pivot_]} * convex_;
    noise_ += double{noise_[pivot_]} * convex_;
  }

  [[nodiscard]] Index most_promising() const {
    Index best = -1;
    double steepest = 0;
    for (Index k = 0; k < cost_.size(); ++k) {
      const double slope = gradient_[k] / (length(k) + 1e-150);
      if (weights_[k] > 0 || gradient_[k] >= -noise_[k] || slope >= steepest) continue;
      best = k;
      steepest = slope;
    }
    return best;
  }

  /// At least the root of the curvature along weight k, with the pivot making up the sum.
  [[nodiscard]] double length(Index k) const { return roots_[k] + convex_[k] * roots_[pivot_]; }

  [[nodiscard]] Vector newton_direction() const {
    std::vector<Index> moving = face_;
    if (has_sum_) std::erase(moving, pivot_);
    const Vector convex = convex_(moving);
    const Vector coupling = hessian_(moving, pivot_) - convex * (hessian_(pivot_, pivot_) / 2);
    Matrix system =
        hessian_(moving, moving) - convex.lazyProduct(coupling.transpose()) - coupling.lazyProduct(convex.transpose());
    for (Index k = 0; k < system.rows(); ++k) system(k, k) += kRidge * std::pow(length(moving[k]), 2) + 1e-140;
    const Vector change = -system.ldlt().solve(Vector(gradient_(moving)));
    Vector direction = Vector::Zero(cost_.size());
    direction(moving) = change;
    direction[pivot_] -= convex.dot(change);
    return direction;
  }

  /// An exact line search along the Newton direction. Returns whether a weight left the face.
  bool move_on_face() {
    const Vector direction = newton_direction();
    const double slope = gradient_.dot(direction);
    double curvature = 0;
    for (const Index k : face_) curvature += direction[k] * hessian_.col(k).dot(direction);
    const double spread = roots_.dot(direction.cwiseAbs());
    const bool flat = curvature <= kNoiseFactor * spread * spread;
    // Beside the huge part of a flat direction, the rest is rounding error and must not end the ray.
    const double negligible = flat ? 1e-10 * spread : 0;
    double longest = kInfinity;
    Index blocking = -1;
    for (const Index k : face_) {
      if (direction[k] >= 0 || -direction[k] * length(k) < negligible || weights_[k] >= -longest * direction[k])
        continue;
      longest = -weights_[k] / direction[k];
      blocking = k;
    }
    if (!(slope < 0)) return false;
    if (flat && blocking < 0) {
      unbounded_ = slope < -1e3 * noise_.dot(direction.cwiseAbs());
      return false;
    }
    const double step = flat ? longest : std::min(longest, -slope / curvature);
    weights_ = (weights_ + step * direction).cwiseMax(0.0);
    if (step == longest) weights_[blocking] = 0;
    normalise();
    return std::erase_if(face_, [&](Index k) { return weights_[k] == 0; }) > 0;
  }

  const Matrix& hessian_;
  const Vector& cost_;
  Vector convex_, roots_, weights_, gradient_, noise_;
  std::vector<Index> face_;  // the weights that may move
  Index pivot_ = 0;
  bool has_sum_ = false;
  bool unbounded_ = false;
};

}  // namespace

QpSolution solve_small_qp(const Matrix& hessian, const Vector& cost, const Vector& convex, Vector start) {
  if (cost.size() == 0) return {};
  return ActiveSet(hessian, cost, convex, std::move(start)).run();
}

}  // namespace specbundle::core
