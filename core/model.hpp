// What the bundle loop needs of a lower model of f.
#pragma once

#include <optional>

#include "specbundle/oracle.hpp"

namespace specbundle::core {

/// An affine minorant of f.
struct Linearisation {
  double constant = 0;
  Vector slope;

  [[nodiscard]] double at(const Vector& point) const { return constant + slope.dot(point); }
};

/// Minimise  model(u) + normal'u + |u - centre|^2 / (2 stepsize):  Kiwiel's (2.5).
struct Subproblem {
  const Vector& centre;
  const Vector& normal;  ///< p_C, the slope of the domain's linearised indicator
  double stepsize;       ///< t
  double centre_value;
};

struct ProximalStep {
  Linearisation aggregate;
  /// Set by a model that minimised over the domain itself (Remark 5.4), which leaves nothing to project.
  std::optional<Vector> trial = {};
};

class Model {
 public:
  virtual ~Model() = default;

  /// Step 1. The new model must lie above the last aggregate and the oracle's linearisation at `point`.
  virtual void add(const Vector& point, const Answer& answer) = 0;
  /// Step 2.
  virtual ProximalStep minimise(const Subproblem& subproblem) = 0;
  /// For Step 5'. Not called after a step that set its own trial point.
  [[nodiscard]] virtual double value(const Vector& /*point*/) const { return -kInfinity; }
  /// A model whose cost depends on the stepsize may replace the loop's rule, within the limits of Step 7.
  [[nodiscard]] virtual std::optional<double> preferred_stepsize(double /*current*/) const { return {}; }
};

}  // namespace specbundle::core
