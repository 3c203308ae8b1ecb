#include "core/methods/small_qp.hpp"

#include <algorithm>
#include <cmath>
#include <tuple>

#include "base/stop_scope.hpp"
#include "core/methods/columns.hpp"
#include "core/methods/noise.hpp"

namespace specbundle::core {
namespace {

// One Newton step solves a face. The others remove what the ridge and rounding left, and more gain nothing.
constexpr int kMaxStepsOnFace = 4;
// A weight enters without waiting for those steps if its slope is this many times what they could remove.
constexpr double kSettled = 1e4;
// A light pivot may have a huge slope, whose rounding errors would drown the others. A new one costs a factorisation.
constexpr double kLightestPivot = 0.01;

/// Overwrites x with the solution of R'y = x, leaving any further entry alone.
void solve_transposed(const std::vector<Vector>& factor, Vector& x) {
  for (Index j = 0; j < std::ssize(factor); ++j) x[j] = (x[j] - factor[j].head(j).dot(x.head(j))) / factor[j][j];
}

/// Givens rotations make R triangular again.
void erase_column(std::vector<Vector>& factor, Index erased) {
  factor.erase(factor.begin() + erased);
  for (Index j = erased; j < std::ssize(factor); ++j) {
    const double length = std::hypot(factor[j][j], factor[j][j + 1]);
    const double cosine = factor[j][j] / length;
    const double sine = factor[j][j + 1] / length;
    for (Index k = j; k < std::ssize(factor); ++k) {
      const double upper = factor[k][j];
      factor[k][j] = cosine * upper + sine * factor[k][j + 1];
      factor[k][j + 1] = cosine * factor[k][j + 1] - sine * upper;
    }
  }
}

class ActiveSet {
 public:
  ActiveSet(const QpHessian& hessian, const Vector& cost, Vector shares, QpSolution start)
      : hessian_(hessian),
        cost_(cost),
        shares_(std::move(shares)),
        roots_(hessian.diagonal.cwiseSqrt()),
        weights_(Vector::Zero(cost.size())),
        face_(std::move(start.face)) {
    weights_.head(start.weights.size()) = start.weights;
    if (shares_.size() == 0) shares_.setZero(cost.size());
    has_sum_ = shares_.sum() > 0;
    if (has_sum_ && !(shares_.dot(weights_) > 0)) weights_[best_vertex()] = 1;
    normalise();
    // A fresh R, once there has been a removal for each member, bounds its rounding errors at little cost.
    if (face_.removals >= std::ssize(face_.members) || pivot_is_light()) factorise();
  }

  QpSolution run() {
    Index entered = -1;
    int steps_on_face = 0;
    // A weight seldom enters twice, so only a cycle of rounding errors meets this limit.
    for (Index step = 0; step < 50 + 20 * cost_.size() && !unbounded_; ++step) {
      take_gradient();
      const double residual = steps_on_face < kMaxStepsOnFace ? face_residual() : 0;
      const Index entering = most_promising(kSettled * residual);
      // One that left at once was only rounding error.
      if (entering >= 0 && entering != entered) {
        enter(entered = entering);
        steps_on_face = 0;
      } else if (residual == 0) {
        break;
      }
      const bool was_waiting = entered >= 0 && weights_[entered] == 0;
      move_on_face();
      steps_on_face = shrink_face() ? 0 : steps_on_face + 1;
      if (was_waiting && weights_[entered] > 0) entered = -1;
      StopScope::poll();
    }
    return {std::move(weights_), unbounded_, std::move(face_)};
  }

 private:
  [[nodiscard]] Index best_vertex() const {
    Index best = 0;
    double lowest = kInfinity;
    for (Index k = 0; k < cost_.size(); ++k) {
      if (shares_[k] == 0) continue;
      const double value = (cost_[k] + hessian_.diagonal[k] / (2 * shares_[k])) / shares_[k];
      if (value < lowest) std::tie(best, lowest) = std::pair(k, value);
    }
    return best;
  }

  void normalise() {
    const double sum = shares_.dot(weights_);
    for (Index k = 0; k < cost_.size(); ++k) {
      if (shares_[k] > 0) weights_[k] /= sum;
    }
  }

  [[nodiscard]] double load(Index k) const { return shares_[k] * weights_[k]; }
  /// How much the pivot falls when weight k rises by 1.
  [[nodiscard]] double exchange(Index k) const { return has_sum_ ? shares_[k] / shares_[face_.pivot] : 0; }
  /// At least the root of the curvature along weight k, with the pivot making up the sum.
  [[nodiscard]] double length(Index k) const { return roots_[k] + exchange(k) * roots_[face_.pivot] + kTiny; }
  /// Makes the Newton system definite. Along a direction without curvature the step is then huge, and ends at a bound.
  [[nodiscard]] double ridge(Index k) const { return kCancelled * length(k) * length(k); }

  [[nodiscard]] bool pivot_is_light() const {
    return kLightestPivot * shares_.cwiseProduct(weights_).maxCoeff() > load(face_.pivot);
  }

  void factorise() {
    face_ = {};
    for (Index k = 0; k < cost_.size(); ++k) {
      if (load(k) > load(face_.pivot)) face_.pivot = k;
    }
    for (Index k = 0; k < cost_.size(); ++k) {
      if (weights_[k] == 0) continue;
      if (!face_.members.empty()) StopScope::poll();
      enter(k);
    }
  }

  /// The pivot is a member like the others, whose reduced row and column are zero.
  void enter(Index entering) {
    Vector edge = Vector::Zero(cost_.size());
    edge[entering] = 1;
    edge[face_.pivot] -= exchange(entering);
    const Vector products = hessian_.times(edge);
    const Index last = std::ssize(face_.members);
    face_.members.push_back(entering);
    Vector column(last + 1);
    for (Index j = 0; j <= last; ++j)
      column[j] = products[face_.members[j]] - exchange(face_.members[j]) * products[face_.pivot];
    solve_transposed(face_.factor, column);
    column[last] = std::sqrt(std::max(column[last] - column.head(last).dot(column.head(last)), 0.0) + ridge(entering));
    face_.factor.push_back(std::move(column));
  }

  /// Returns whether a weight left.
  bool shrink_face() {
    const std::size_t before = face_.members.size();
    for (Index j = std::ssize(face_.members) - 1; j >= 0; --j) {
      if (weights_[face_.members[j]] > 0) continue;
      face_.members.erase(face_.members.begin() + j);
      erase_column(face_.factor, j);
      ++face_.removals;
    }
    if (pivot_is_light()) factorise();
    return face_.members.size() < before;
  }

  /// The reduced gradient, with the sum eliminated through the pivot.
  void take_gradient() {
    gradient_ = cost_ + hessian_.times(weights_);
    noise_ = kSumError * (cost_.cwiseAbs() + roots_ * roots_.dot(weights_));
    if (!has_sum_) return;
    gradient_ -= gradient_[face_.pivot] / shares_[face_.pivot] * shares_;
    noise_ += noise_[face_.pivot] / shares_[face_.pivot] * shares_;
    gradient_[face_.pivot] = 0;
  }

  /// The steepest slope among the members that is not noise.
  [[nodiscard]] double face_residual() const {
    double steepest = 0;
    for (const Index k : face_.members) {
      if (std::abs(gradient_[k]) > noise_[k]) steepest = std::max(steepest, std::abs(gradient_[k]) / length(k));
    }
    return steepest;
  }

  /// The weight outside the face along which the objective falls most steeply, and more than `steepest`. Or -1.
  [[nodiscard]] Index most_promising(double steepest) const {
    Index best = -1;
    for (Index k = 0; k < cost_.size(); ++k) {
      if (weights_[k] > 0 || -gradient_[k] <= std::max(noise_[k], steepest * length(k))) continue;
      best = k;
      steepest = -gradient_[k] / length(k);
    }
    return best;
  }

  /// With the pivot not yet making up the sum.
  [[nodiscard]] Vector newton_direction() const {
    Vector change(face_.members.size());
    for (Index j = 0; j < change.size(); ++j) change[j] = -gradient_[face_.members[j]];
    solve_transposed(face_.factor, change);
    Vector direction = Vector::Zero(cost_.size());
    for (Index j = change.size() - 1; j >= 0; --j) {
      const double entry = direction[face_.members[j]] = change[j] / face_.factor[j][j];
      change.head(j) -= entry * face_.factor[j].head(j);
    }
    return direction;
  }

  /// An exact line search along the Newton direction.
  void move_on_face() {
    Vector direction = newton_direction();
    const double slope = gradient_.dot(direction);
    if (!(slope < 0)) return;
    double curvature = -slope;  // by the Newton system, once the ridge is taken off
    for (const Index k : face_.members) curvature -= ridge(k) * direction[k] * direction[k];
    if (has_sum_) direction[face_.pivot] -= shares_.dot(direction) / shares_[face_.pivot];
    const Vector sizes = direction.cwiseAbs();
    const double spread = roots_.dot(sizes);
    const bool flat = curvature <= kSumError * (spread * spread - slope);
    // Beside the huge part of a flat direction, the rest is rounding error and must not end the ray.
    const double negligible = flat ? kQpError * spread : 0;
    double longest = kInfinity;
    Index blocking = -1;
    for (const Index k : face_.members) {
      if (direction[k] >= 0 || sizes[k] * length(k) < negligible || weights_[k] >= longest * sizes[k]) continue;
      longest = weights_[k] / sizes[k];
      blocking = k;
    }
    if (flat && blocking < 0) {
      // Callers take a ray for a proof, so it must survive an error in the costs. The same margin on the noise would
      // hide rays, because the weights grow huge on the way to one.
      unbounded_ = -slope > 2 * noise_.dot(sizes) + kCancelled * cost_.cwiseAbs().dot(sizes);
      return;
    }
    // Following a flat direction whose slope is only noise would blow the weights up, as between two opposite cuts.
    const double best = !flat ? -slope / curvature : -slope > noise_.dot(sizes) ? kInfinity : 1;
    const double step = std::min(longest, best);
    for (const Index k : face_.members) weights_[k] = std::max(weights_[k] + step * direction[k], 0.0);
    if (step == longest) weights_[blocking] = 0;
    normalise();
  }

  const QpHessian& hessian_;
  const Vector& cost_;
  Vector shares_, roots_, weights_, gradient_, noise_;
  QpSolution::Face face_;
  bool has_sum_ = false;
  bool unbounded_ = false;
};

}  // namespace

QpSolution solve_small_qp(const QpHessian& hessian, const Vector& cost, const Vector& shares, QpSolution start) {
  if (cost.size() == 0) return {};
  return ActiveSet(hessian, cost, shares, std::move(start)).run();
}

QpSolution solve_small_qp(const Matrix& hessian, const Vector& cost, const Vector& shares, QpSolution start) {
  const auto times = [&](const Vector& weights) { return combine(hessian, weights); };
  return solve_small_qp(QpHessian{hessian.diagonal(), times}, cost, shares, std::move(start));
}

}  // namespace specbundle::core
