// The points (x, y, z) with y exp(x / y) <= z. Those of the dual are (-a, v, w) with v >= a (log(a / w) - 1).
#include "conic/cones/nonsymmetric.hpp"

namespace specbundle::conic {
namespace {

constexpr double kLargestExponent = 300;

class ExponentialCone final : public NonsymmetricCone {
 public:
  using NonsymmetricCone::NonsymmetricCone;

  /// There the barrier's gradient is minus the point.
  void centre(Vector& point) const override { part(point) = Triple(-1.0513839453, 0.5564096195, 1.2589678848); }

 private:
  // A point outside is a multiple of (r, 1, exp r) plus one of the normal there, and r is a root (Friberg, 2023). Where
  // that is out of reach, the nearest point is all but one of the two simpler ones.
  [[nodiscard]] Triple nearest(const Triple& point) const override {
    if (contains(point)) return point;
    if (psi(-point).value > 0) return Triple::Zero();
    const double x = point[0], y = point[1], z = point[2];
    Triple best(std::min(x, 0.0), 0, std::max(z, 0.0));
    if (x <= 0 && y <= 0) return best;
    const double low = std::clamp(x > 0 ? 1 - y / x : -kInfinity, -kLargestExponent, kLargestExponent);
    const double high = std::clamp(y > 0 ? x / y : kInfinity, -kLargestExponent, kLargestExponent);
    const auto miss = [&](double r) {
      const double growth = std::exp(r);
      return (((r - 1) * x + y) * growth - (x - r * y) / growth - (r * (r - 1) + 1) * z) / (growth + 1 / growth);
    };
    const double root = root_of(miss, low, high);
    const Triple ray = Triple(root, 1, std::exp(root)).normalized();
    const Triple raised = y > 0 ? Triple(x, y, std::max(z, y * std::exp(x / y))) : best;
    for (const Triple& other : {Triple(std::max(ray.dot(point), 0.0) * ray), raised}) {
      if ((other - point).squaredNorm() < (best - point).squaredNorm()) best = other;
    }
    return best;
  }

  [[nodiscard]] bool contains(const Triple& s) const override {
    return s[1] > 0 && s[2] > 0 && s[1] * std::log(s[2] / s[1]) > s[0];
  }

  [[nodiscard]] Derivatives psi(const Triple& z) const override {
    const double a = -z[0], w = z[2];
    if (!(a > 0 && w > 0)) return {std::nan(""), Triple::Zero(), Square::Zero()};
    const double logarithm = std::log(a / w);
    return {z[1] + a - a * logarithm,
            {logarithm, 1, a / w},
            Square{{-1 / a, 0, -1 / w}, {0, 0, 0}, {-1 / w, 0, -a / (w * w)}}};
  }

  [[nodiscard]] Triple log_weights() const override { return {1, 0, 1}; }
};

}  // namespace

std::unique_ptr<Cone> exponential_cone(Index first) { return std::make_unique<ExponentialCone>(first); }

}  // namespace specbundle::conic
