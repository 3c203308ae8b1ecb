// A primal-dual interior-point method, with Mehrotra's predictor and corrector, for convex quadratic SDPs
//
//   max <C,X> - <X, Q X>/2   subject to   A X - D (y - centre) = b,   X in a product of psd cones and half-lines,
//
// where y is the rows' multiplier and D >= 0 is diagonal. A NewtonSystem holds the data and does the linear algebra.
#pragma once

#include <functional>
#include <optional>
#include <vector>

#include "base/dense.hpp"

namespace specbundle::sdp {

struct BlockMatrix {
  std::vector<Matrix> cones;
  Vector scalars;

  void add(double weight, const BlockMatrix& other);
  [[nodiscard]] double dot(const BlockMatrix& other) const;
  [[nodiscard]] double trace() const;
  [[nodiscard]] double order() const;
  /// Threads share the small cones. Each large one has all threads to itself.
  void for_each_cone(const std::function<void(Index)>& visit) const;
};

/// A point or a direction.
struct PrimalDual {
  BlockMatrix primal;  ///< X
  Vector dual;         ///< y
  BlockMatrix slack;   ///< Z
};

struct Residuals {
  Vector primal;     ///< b - A X + D (y - centre)
  BlockMatrix dual;  ///< C - Q X - A*y + Z
  /// The distance from optimality, in units of the wanted accuracy.
  double error = kInfinity;
  /// A smaller <X,Z> is not needed, and would only make the Newton system harder to solve.
  double least_gap = 0;
};

/// Lower Cholesky factors of an iterate's cones.
struct ConeFactors {
  std::vector<Matrix> primal;
  std::vector<Matrix> slack;
};

class NewtonSystem {
 public:
  virtual ~NewtonSystem() = default;

  [[nodiscard]] virtual PrimalDual start() const = 0;
  [[nodiscard]] virtual Residuals residuals(const PrimalDual& point) const = 0;
  /// The arguments stay alive and unchanged through the calls of direction() that follow.
  virtual bool factor(const PrimalDual& point, const Residuals& residuals, const ConeFactors& factors) = 0;
  /// Towards X Z = target I, with the second-order term of `predictor` if there is one.
  virtual PrimalDual direction(double target, const PrimalDual* predictor) = 0;
  /// Whether the last corrector met the primal equations as well as its step needs.
  [[nodiscard]] virtual bool is_accurate() const { return true; }
  /// Whether Q or D ties the two sides so closely that they must take steps of one length.
  [[nodiscard]] virtual bool couples(const PrimalDual& direction) const = 0;
  /// May move the new point within the interior.
  virtual void adjust(PrimalDual& /*point*/) const {}
};

struct InteriorPointOutcome {
  PrimalDual point;           ///< the best one met
  std::vector<Matrix> roots;  ///< the Cholesky factors of its primal cones
  double error = kInfinity;
  Index steps = 0;
  /// A point on the way that is still far enough inside to start a solve of slightly changed data.
  std::optional<PrimalDual> waypoint = {};
};

/// Runs until the error is at most 1, progress ends, or a StopScope is due. Before the first step, that throws Stopped.
InteriorPointOutcome solve_interior_point(NewtonSystem& system,
                                          const std::function<void(const PrimalDual&)>& report = {},
                                          std::optional<PrimalDual> start = {});

}  // namespace specbundle::sdp
