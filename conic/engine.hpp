// What the driver asks of a method for a Form.
#pragma once

#include "base/quasi_definite.hpp"
#include "conic/form.hpp"

namespace specbundle::conic {

class Engine {
 public:
  struct Estimate {
    double objective = 0;
    Errors errors;
  };

  virtual ~Engine() = default;

  [[nodiscard]] virtual const char* name() const = 0;
  /// Takes a step, or a few cheap ones. Nothing once it cannot go on.
  virtual std::optional<Estimate> step() = 0;
  /// The last point, with z in the dual cones.
  [[nodiscard]] virtual Iterate point() const = 0;
  /// The same, with the dual's equation nearly met. With luck, z is still inside.
  [[nodiscard]] virtual Iterate feasible_dual() const = 0;
  /// From now on z keeps so far inside its cones as costs the objective about this much, in the form's units.
  virtual void keep_margin(double loss) = 0;
  /// So far, as in base/work.hpp.
  [[nodiscard]] virtual double work() const = 0;
};

/// Mehrotra's predictor and corrector, from a point that need not be feasible. Null if its Newton system is too large.
std::unique_ptr<Engine> interior_point(Form& form, KeptFactor& kept);
/// A guess of all its work. Infinite if it is out of reach.
double interior_point_work(const Form& form);

/// The alternating direction method. `start` may be empty. Null if its linear system is too large.
std::unique_ptr<Engine> splitting(const Form& form, const Iterate& start, KeptFactor& kept);
/// Of one of its iterations.
double splitting_work(const Form& form);

}  // namespace specbundle::conic
