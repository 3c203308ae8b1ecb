// The points of a box that satisfy a bundle's cuts, and the level method's two questions about them.
#pragma once

#include "core/methods/bundle.hpp"

namespace specbundle::core {

class Polytope {
 public:
  /// Minorants must be at most `level`, and the other cuts at most 0. Keeps references.
  Polytope(const Bundle& bundle, double level, const Box& box);

  struct Depth {
    double lower = 0;
    double upper = kInfinity;
    /// The multipliers of the cuts that prove `upper`.
    Vector weights;
  };
  /// The largest t for which some point satisfies each cut with t times its scale to spare.
  [[nodiscard]] Depth deepest(const Vector& scales, Vector start) const;

  struct Projection {
    Vector point;
    Vector weights;
  };
  /// The nearest point that satisfies each cut with its margin to spare.
  [[nodiscard]] Projection project(const Vector& point, const Vector& margins) const;

 private:
  /// Of the cuts, then of the lower and the upper bounds. Positive where violated.
  [[nodiscard]] Vector excess(const Vector& point) const;
  [[nodiscard]] Vector normal(const Vector& weights) const;
  [[nodiscard]] Vector clipped(const Vector& point) const { return point.cwiseMax(box_.lower).cwiseMin(box_.upper); }

  const Bundle& bundle_;
  const Box& box_;
  Vector levels_;
  Matrix gram_;
};

}  // namespace specbundle::core
