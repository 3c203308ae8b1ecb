#include "conic/cones/nonsymmetric.hpp"

#include <Eigen/Cholesky>
#include <Eigen/Geometry>

#include "base/rounded.hpp"

namespace specbundle::conic {
namespace {

constexpr int kMostRootSteps = 200;
constexpr double kShadowDecrement = 1e-6;
constexpr double kDifferenceStep = 1e-3;  // in the barrier's own norm
constexpr double kShorterStep = 0.9;

}  // namespace

// By secants. Every third step halves the interval, whatever they do.
double NonsymmetricCone::root_of(const std::function<double(double)>& function, double low, double high) {
  double last = low, last_value = function(low), now = high, value = function(high);
  if (!(last_value < 0)) return low;
  if (!(value > 0)) return high;
  for (int step = 1; step < kMostRootSteps && value != 0; ++step) {
    double next = now - value * (now - last) / (value - last_value);
    if (!(next > low && next < high) || step % 3 == 0) next = (low + high) / 2;
    if (next == low || next == high) break;
    last = std::exchange(now, next);
    last_value = std::exchange(value, function(next));
    (value < 0 ? low : high) = now;
  }
  return now;
}

NonsymmetricCone::Derivatives NonsymmetricCone::barrier(const Triple& z) const {
  const auto [value, gradient, hessian] = psi(z);
  const Triple weights = log_weights(), slope = gradient / value;
  Derivatives result{value, -slope, slope * slope.transpose() - hessian / value};
  for (int k = 0; k < 3; ++k) {
    if (weights[k] == 0) continue;
    result.gradient[k] -= weights[k] / z[k];
    result.hessian(k, k) += weights[k] / (z[k] * z[k]);
  }
  return result;
}

// By damped Newton steps, which a self-concordant barrier allows.
std::optional<NonsymmetricCone::Triple> NonsymmetricCone::shadow_of(const Triple& s, Triple z) const {
  for (int count = 0; count < kMostRootSteps; ++count) {
    const auto [value, gradient, hessian] = barrier(z);
    const Triple step = hessian.ldlt().solve(gradient + s);
    const double decrement = std::sqrt(step.dot(gradient + s));
    if (!(value > 0 && decrement < kInfinity)) return {};
    z -= step / (1 + decrement);
    if (decrement < kShadowDecrement) return z;
  }
  return {};
}

bool NonsymmetricCone::scale(const Iterate& at) {
  const Triple s = part(at.s), z = part(at.z);
  const auto [value, gradient, hessian] = barrier(z);
  if (!(value > 0) || !contains(s)) return false;
  const double mu = s.dot(z) / 3;
  scaling_ = mu * hessian;
  const std::optional<Triple> shadow = shadow_of(s, z / mu);
  if (!shadow) return true;
  const double shadow_mu = -gradient.dot(*shadow) / 3;
  const Triple off_s = s + mu * gradient, off_z = z - mu * *shadow, image = hessian * *shadow + shadow_mu * gradient;
  const double curvature = image.dot(*shadow);
  if (!(mu * shadow_mu - 1 > kShadowDecrement && curvature > 0 && off_s.dot(off_z) > 0)) return true;
  const Triple axis = z.cross(*shadow).normalized();
  const double rest = (hessian - gradient * gradient.transpose() / 3 - image * image.transpose() / curvature).norm();
  scaling_ =
      s * s.transpose() / (3 * mu) + off_s * off_s.transpose() / off_s.dot(off_z) + mu * rest * axis * axis.transpose();
  return true;
}

void NonsymmetricCone::aim(const Iterate& at, double mu, const Iterate* affine, Vector& d) const {
  const Triple z = part(at.z);
  const Derivatives here = barrier(z);
  part(d) = part(at.s) + mu * here.gradient;
  if (affine == nullptr) return;
  // Half the third derivative, by a central difference.
  const Triple ds = part(affine->s), dz = part(affine->z), along = here.hessian.ldlt().solve(ds);
  const double length = kDifferenceStep / std::sqrt(along.dot(ds));
  const Triple curve = (barrier(z + length * along).hessian - barrier(z - length * along).hessian) * dz / (4 * length);
  if (curve.allFinite()) part(d) -= curve;
}

double NonsymmetricCone::longest_step(const Iterate& at, const Iterate& step, double limit) const {
  const auto is_inside = [&] {
    return contains(part(at.s) + limit * part(step.s)) && psi(part(at.z) + limit * part(step.z)).value > 0;
  };
  while (limit > kHalfDigits && !is_inside()) limit *= kShorterStep;
  return limit;
}

void NonsymmetricCone::append_scaling(int corner, int& /*order*/, std::vector<Entry>& entries) const {
  for (int col = 0; col < 3; ++col) {
    for (int row = 0; row <= col; ++row) entries.push_back({corner + row, corner + col, -scaling_(row, col)});
  }
}

}  // namespace specbundle::conic
