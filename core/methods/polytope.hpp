// The points of a box that satisfy a bundle's cuts, and the level method's two questions about them.
#pragma once

#include "core/methods/bundle.hpp"
#include "core/methods/small_qp.hpp"

namespace specbundle::core {

/// The level method takes a fixed share of each depth. So it need not pursue a share this small, and a depth needs no
/// more accuracy.
inline constexpr double kSmallShare = 0.01;

/// Each question starts from the QP that answered it last, and leaves its own in that place. The weights of these QPs
/// are those of the lower bounds, the upper bounds and the cuts.
class Polytope {
 public:
  /// Minorants must be at most `level`, and the other cuts at most 0. Keeps references.
  Polytope(const Bundle& bundle, double level, const Box& box) : bundle_(bundle), box_(box), level_(level) {}

  struct Depth {
    double lower = -kInfinity;
    double upper = kInfinity;
    /// The multipliers of the cuts that prove `upper`.
    Vector weights = {};
  };
  struct DepthSearch {
    QpSolution last;
    double stepsize = 0;  ///< the one that found the deepest point
  };
  /// The largest t for which some point satisfies each cut with t times its scale to spare.
  [[nodiscard]] Depth deepest(const Vector& scales, const Vector& start, DepthSearch& search) const;

  /// The nearest point that satisfies each cut with its margin to spare.
  [[nodiscard]] Vector project(const Vector& point, const Vector& margins, QpSolution& last) const;

 private:
  /// Of each cut. Negative where it is violated.
  [[nodiscard]] Vector slacks(const Vector& point) const;
  [[nodiscard]] Vector normal(const Vector& weights) const;
  /// The point that minimises  |x - point|^2 / (2 stepsize) - t,  where each cut has its margin and t times its scale
  /// to spare.
  Vector step(const Vector& point, double stepsize, const Vector& margins, const Vector& scales,
              QpSolution& last) const;

  const Bundle& bundle_;
  const Box& box_;
  double level_;
};

}  // namespace specbundle::core
