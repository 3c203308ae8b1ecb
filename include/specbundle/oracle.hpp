// How the bundle methods see a convex function f and the set over which it is minimised.
#pragma once

#include <functional>

#include "specbundle/types.hpp"

namespace specbundle {

/// An iterative oracle may stop as soon as either threshold decides the step (Kiwiel, Example 4.2).
struct Query {
  const Vector& point;
  /// Any linearisation whose value is above this will do.
  double null_above = kInfinity;
  /// Any answer whose upper bound is below this will do.
  double descent_below = -kInfinity;
  /// The value may be this far below f(point). Only the VU method allows more than 0.
  double accuracy = 0;
};

/// The linearisation value + subgradient'(x - point), which must be at most f(x) everywhere.
struct Answer {
  double value = 0;
  Vector subgradient = {};
  /// At least f(point), if known. An exact oracle sets it to `value`.
  double upper_bound = kInfinity;
  /// Any vector, of one size throughout. It is averaged as the subgradients are, which recovers a primal solution.
  Vector primal = {};
  /// For the level method: f(point) is infinite, value > 0, and the linearisation is at most 0 wherever f is finite.
  bool outside_domain = false;
  /// For the VU method: the Hessian of the smooth piece to which the subgradient belongs.
  Matrix hessian = {};
};

using Oracle = std::function<Answer(const Query&)>;  ///< Evaluates f.

/// Bounds on each coordinate. They may be infinite.
struct Box {
  Vector lower;
  Vector upper;
};

/// A closed convex set, known through its projection.
class SPECBUNDLE_API Domain {
 public:
  using Projection = std::function<Vector(const Vector&)>;  ///< Returns the nearest point of the set.

  /// The whole space.
  Domain() = default;
  explicit Domain(Projection projection);  ///< Any other set.
  static Domain nonnegative();             ///< x >= 0, as for multipliers of inequalities.
  /// Bounds may be infinite: multipliers of equalities get -kInfinity, those of inequalities 0.
  static Domain box(Vector lower, Vector upper);
  /// x >= 0 with sum x = total.
  static Domain simplex(double total = 1);

  [[nodiscard]] Vector project(const Vector& point) const;  ///< The nearest point of the set.
  [[nodiscard]] bool is_free() const;                       ///< Whether it was made as the whole space.
  /// A box that holds the set, as far as one is known.
  [[nodiscard]] Box bounding_box(Index size) const;

 private:
  Projection projection_;
  Box box_;  // empty, of the points' size, or of size 1 for the same bounds on every coordinate
};

}  // namespace specbundle
