// The points (x, y, z) with |z| <= x^a y^b, where b = 1 - a. Those of the dual are (u, v, w) with
// |w| <= (u / a)^a (v / b)^b.
#include "base/rounded.hpp"
#include "conic/cones/nonsymmetric.hpp"

namespace specbundle::conic {
namespace {

class PowerCone final : public NonsymmetricCone {
 public:
  PowerCone(Index first, double exponent) : NonsymmetricCone(first), a_(exponent), b_(1 - exponent) {}

  void centre(Vector& point) const override { part(point) = Triple(std::sqrt(1 + a_), std::sqrt(1 + b_), 0); }

 private:
  [[nodiscard]] double mean(double x, double y) const { return std::pow(x, a_) * std::pow(y, b_); }

  // The size r of its last entry determines the other two (Hien, 2015).
  [[nodiscard]] Triple nearest(const Triple& point) const override {
    if (contains(point)) return point;
    if (psi(-point).value > 0) return Triple::Zero();
    const double size = std::abs(point[2]);
    const auto at = [&](double r) {
      return Triple(barrier_root(point[0], a_ * r * (size - r)), barrier_root(point[1], b_ * r * (size - r)),
                    std::copysign(r, point[2]));
    };
    const auto excess = [&](double r) { return r - mean(at(r)[0], at(r)[1]); };
    return at(size > 0 ? root_of(excess, kCancelled * kHalfDigits * size, size) : 0);
  }

  [[nodiscard]] bool contains(const Triple& s) const override {
    return s[0] > 0 && s[1] > 0 && mean(s[0], s[1]) > std::abs(s[2]);
  }

  [[nodiscard]] Derivatives psi(const Triple& z) const override {
    if (!(z[0] > 0 && z[1] > 0)) return {std::nan(""), Triple::Zero(), Square::Zero()};
    const double root = mean(z[0] / a_, z[1] / b_), square = root * root;
    const Triple slope(2 * a_ / z[0], 2 * b_ / z[1], 0);
    Square hessian = square * slope * slope.transpose();
    hessian.diagonal() -= Triple(square * slope[0] / z[0], square * slope[1] / z[1], 2);
    return {(root - z[2]) * (root + z[2]), square * slope - Triple(0, 0, 2 * z[2]), hessian};
  }

  [[nodiscard]] Triple log_weights() const override { return {b_, a_, 0}; }

  double a_, b_;
};

}  // namespace

std::unique_ptr<Cone> power_cone(Index first, double exponent) { return std::make_unique<PowerCone>(first, exponent); }

}  // namespace specbundle::conic
