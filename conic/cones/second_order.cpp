// The scaling is Nesterov and Todd's: H = W W with W = eta [w0, w1'; w1, I + w1 w1' / (1 + w0)], and W z = W^-1 s.
#include "conic/cones/cone.hpp"

namespace specbundle::conic {
namespace {

constexpr Index kLargestFullScaling = 4;

/// x, of (t, x).
auto rest_of(auto& point) {
  constexpr int kSize = std::decay_t<decltype(point)>::SizeAtCompileTime;
  return point.template segment<(kSize == Eigen::Dynamic ? kSize : kSize - 1)>(1, point.size() - 1);
}

/// t^2 - |x|^2
double determinant(const auto& point) {
  const double length = rest_of(point).norm();
  return (point[0] - length) * (point[0] + length);
}

/// The inverse of the longest step, or less than 0.
double pace_to_boundary(const auto& point, const auto& step) {
  const double root = std::sqrt(determinant(point));
  const double along = (point[0] * step[0] - rest_of(point).dot(rest_of(step))) / root;
  return ((rest_of(step) - (along + step[0]) / (point[0] + root) * rest_of(point)).norm() - along) / root;
}

template <int Size>
class SecondOrderCone final : public Cone {
 public:
  using Cone::Cone;

  void centre(Vector& point) const override { part(point) = Element::Unit(size(), 0); }
  void project(Vector& point, double /*step*/, Leeway /*leeway*/) override {
    auto own = part(point);
    const double length = rest_of(own).norm();
    if (length <= own[0]) return;
    own[0] = std::max(0.0, (own[0] + length) / 2);
    rest_of(own) *= own[0] > 0 ? own[0] / length : 0;
  }

  bool scale(const Iterate& at) override {
    const auto s = part(at.s), z = part(at.z);
    const double s_root = std::sqrt(determinant(s)), z_root = std::sqrt(determinant(z));
    const double length = std::sqrt(2 + 2 * s.dot(z) / (s_root * z_root));
    w_ = (s / s_root - z / z_root) / length;
    w_[0] = std::sqrt(1 + rest_of(w_).squaredNorm());
    eta_ = std::sqrt(s_root / z_root);
    return s_root > 0 && z_root > 0;
  }
  void aim(const Iterate& at, double mu, const Iterate* affine, Vector& d) const override {
    auto out = part(d);
    const auto z = part(at.z);
    out.setZero();
    if (affine != nullptr) {
      // W (lambda \ (W^-1 ds o W dz)), for lambda = W z.
      Element lambda = z, other = part(affine->z);
      out = part(affine->s);
      apply_root(lambda, 1);
      apply_root(other, 1);
      apply_root(out, -1);
      const double product = out.dot(other);
      rest_of(out) = other[0] * rest_of(out) + out[0] * rest_of(other);
      out[0] = (lambda[0] * product - rest_of(lambda).dot(rest_of(out))) / determinant(lambda);
      rest_of(out) = (rest_of(out) - out[0] * rest_of(lambda)) / lambda[0];
      apply_root(out, 1);
    }
    const double share = mu / determinant(z);
    out += part(at.s) + share * z;
    out[0] -= 2 * share * z[0];
  }
  [[nodiscard]] double longest_step(const Iterate& at, const Iterate& step, double limit) const override {
    return 1 / std::max(
                   {1 / limit, pace_to_boundary(part(at.s), part(step.s)), pace_to_boundary(part(at.z), part(step.z))});
  }

  void multiply(const Vector& in, Vector& out) const override {
    auto own = part(out);
    own = part(in);
    apply_root(own, 1);
    apply_root(own, 1);
  }
  // A large H is eta^2 (D + u u' - v v') with a diagonal D, as in ECOS (Domahidi, Chu and Boyd, 2013).
  void append_scaling(int corner, int& order, std::vector<Entry>& entries) const override {
    const auto add = [&](int row, int col, double value) { entries.push_back({row, col, -eta_ * eta_ * value}); };
    if (size() <= kLargestFullScaling) {
      for (int col = 0; col < size(); ++col) {
        for (int row = 0; row <= col; ++row)
          add(corner + row, corner + col, 2 * w_[row] * w_[col] + (row != col ? 0 : row == 0 ? -1 : 1));
      }
      return;
    }
    const double square = w_.squaredNorm(), u_first = std::sqrt(square - 0.5 / square);
    const double v_rest = std::sqrt(2 * (2 + 1 / square) / (2 * square - 1 / square));
    for (int k = 0; k < size(); ++k) {
      add(corner + k, corner + k, k == 0 ? 0.5 / square : 1);
      add(corner + k, order, k == 0 ? 0 : v_rest * w_[k]);
      add(corner + k, order + 1, k == 0 ? u_first : 2 * w_[0] / u_first * w_[k]);
    }
    add(order, order, 1);
    add(order + 1, order + 1, -1);
    order += 2;
  }

 private:
  using Element = Eigen::Matrix<double, Size, 1>;

  [[nodiscard]] Eigen::Map<const Element> part(const Vector& whole) const {
    return Eigen::Map<const Element>(whole.data() + first(), size());
  }
  [[nodiscard]] Eigen::Map<Element> part(Vector& whole) const {
    return Eigen::Map<Element>(whole.data() + first(), size());
  }

  /// W for the sign 1, and its inverse for -1.
  void apply_root(auto& vector, int sign) const {
    const double along = sign * rest_of(w_).dot(rest_of(vector));
    rest_of(vector) += sign * (vector[0] + along / (1 + w_[0])) * rest_of(w_);
    vector[0] = w_[0] * vector[0] + along;
    vector *= sign > 0 ? eta_ : 1 / eta_;
  }

  Element w_;
  double eta_ = 1;
};

}  // namespace

std::unique_ptr<Cone> second_order_cone(Index first, Index size) {
  if (size == 3) return std::make_unique<SecondOrderCone<3>>(first, size);  // Such cones come in thousands.
  return std::make_unique<SecondOrderCone<Eigen::Dynamic>>(first, size);
}

}  // namespace specbundle::conic
