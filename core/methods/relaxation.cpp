// Brannlund, "A generalized subgradient method with relaxation step". Every point that reaches the target lies in the
// half-space where a linearisation is at most the target. Each rule projects on some of these half-spaces, so the
// distance to those points never grows.
#include "core/methods/minimisation.hpp"
#include "core/methods/noise.hpp"

namespace specbundle::core {
namespace {

/// Theorem 3.3, which for a `direction` of zero is Polyak's step. Empty if the half-spaces do not meet.
std::optional<Vector> modified_step(const Answer& answer, double target, Vector& direction) {
  const double agreement = answer.subgradient.dot(direction);
  const double share =
      agreement < 0 ? direction.squaredNorm() / (direction.squaredNorm() - agreement) : 1;  // alpha = gamma
  direction = share * answer.subgradient + (1 - share) * direction;
  if (direction.norm() <= kCancelled * share * answer.subgradient.norm()) return {};
  return direction * (share * (answer.value - target) / direction.squaredNorm());
}

/// Theorem 3.6, through the dual of its projection.
std::optional<Vector> optimal_step(const Vector& point, double target, Bundle& bundle) {
  // At the true minimum the half-spaces only touch. This keeps rounding errors from parting them.
  const Vector room = kSumError * (bundle.constants().cwiseAbs() + bundle.norms() * point.norm());
  const Vector slacks = target + (room - bundle.values_at(point)).array();
  if (!bundle.solve(slacks, {})) return {};
  Vector step = bundle.combined_slope(bundle.weights());
  // For a projection, this product is the step's squared length. It is far more where the QP followed a ray until
  // rounding errors hid the rest of it.
  if (-slacks.dot(bundle.weights()) > 2 * step.squaredNorm()) return {};
  return step;
}

}  // namespace

Outcome run_relaxation(Minimisation& run) {
  const Method method = run.options.method;
  const double target = run.options.target.value_or(0);
  Vector point = run.result.point;
  Vector direction = Vector::Zero(point.size());
  Bundle bundle(run.options.bundle_size, kRoomForProjections);
  while (true) {
    const Answer answer = run.ask_and_keep_best(point);
    if (answer.value <= target) return Outcome::stalled;  // Only the oracle's upper bound keeps the target away.
    if (method == Method::polyak) direction.setZero();
    if (method == Method::relaxation) bundle.add(point, answer);
    const std::optional<Vector> step =
        method == Method::relaxation ? optimal_step(point, target, bundle) : modified_step(answer, target, direction);
    if (!step) return Outcome::target_unreachable;
    const Vector free_point = point - *step;
    if (free_point == point) return Outcome::stalled;
    point = run.options.domain.project(free_point);
    if (method == Method::relaxation && point != free_point) {
      const Answer cut = run.domain_cut(free_point, point);  // Raised to the target, it joins the linearisations.
      bundle.add(point, {.value = target + cut.value * answer.subgradient.norm(),
                         .subgradient = cut.subgradient * answer.subgradient.norm()});
    }
  }
}

}  // namespace specbundle::core
