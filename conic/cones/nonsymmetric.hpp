// A cone of three rows that is not its own dual. The scaling and the corrector are Dahl and Andersen's (2022). All that
// they need is a barrier of the dual cone, of the form  -log psi(z) - sum of c[k] log |z[k]|.
#pragma once

#include <functional>
#include <optional>

#include "conic/cones/cone.hpp"

namespace specbundle::conic {

class NonsymmetricCone : public Cone {
 public:
  using Triple = Eigen::Vector3d;
  using Square = Eigen::Matrix3d;

  explicit NonsymmetricCone(Index first) : Cone(first, 3) {}

  void project(Vector& point, double /*step*/, Leeway /*leeway*/) final { part(point) = nearest(part(point)); }
  [[nodiscard]] double work() const final { return 1000; }
  bool scale(const Iterate& at) final;
  void aim(const Iterate& at, double mu, const Iterate* affine, Vector& d) const final;
  [[nodiscard]] double longest_step(const Iterate& at, const Iterate& step, double limit) const final;
  void multiply(const Vector& in, Vector& out) const final { part(out) = scaling_ * Triple(part(in)); }
  void append_scaling(int corner, int& order, std::vector<Entry>& entries) const final;

 protected:
  struct Derivatives {
    double value;
    Triple gradient;
    Square hessian;
  };

  [[nodiscard]] virtual Triple nearest(const Triple& point) const = 0;
  /// Of the cone itself, strictly.
  [[nodiscard]] virtual bool contains(const Triple& s) const = 0;
  /// The value is positive just inside the dual cone.
  [[nodiscard]] virtual Derivatives psi(const Triple& z) const = 0;
  [[nodiscard]] virtual Triple log_weights() const = 0;

  /// Of a function that rises through 0 between these two.
  static double root_of(const std::function<double(double)>& function, double low, double high);

 private:
  /// Its value is that of psi.
  [[nodiscard]] Derivatives barrier(const Triple& z) const;
  /// The z at which the barrier's gradient is -s, from a guess.
  [[nodiscard]] std::optional<Triple> shadow_of(const Triple& s, Triple z) const;

  Square scaling_;
};

}  // namespace specbundle::conic
