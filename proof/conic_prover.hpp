// A bound on a conic program, from the program itself and a pair (x, z). If P is psd, z lies in the dual cones and
// P x + A'z + c = 0,  no feasible point is below  constant - x'Px / 2 - b'z.  No doubles need meet that equation, so
// this proves that an exact solution lies in a small box around them, and that the whole box lies in the cones.
#pragma once

#include "proof/bound.hpp"
#include "proof/conic_layout.hpp"
#include "proof/nearby_solution.hpp"

namespace specbundle::proof {

class ConicProver {
 public:
  /// Keeps a reference. `allowance` is as in Equations.
  explicit ConicProver(const ConicProgram& program, double allowance = 0);

  /// Turns to a program that differs from the last only in b, c and the constant.
  void go_on_with(const ConicProgram& program);

  [[nodiscard]] bool is_convex() const { return is_convex_; }
  /// Of the negated objective. It first moves the two a little, so that they miss the equation only by rounding. A
  /// matrix of z is read from its lower triangle.
  Bound prove(Vector& x, Vector& z);
  /// Of the last proof's z.
  [[nodiscard]] const Vector& radii() const { return radii_; }
  /// Among the columns of A, as far as the last proof needed them.
  [[nodiscard]] const std::vector<Dependency>& dependencies() const { return nearby_.dependencies(); }
  /// Whether a failure was one that no other point can mend.
  [[nodiscard]] bool is_hopeless() const { return !obstacle_.empty(); }
  [[nodiscard]] const std::string& obstacle() const { return obstacle_; }

 private:
  /// The unknowns are z and then x.
  [[nodiscard]] Equations equations() const;
  [[nodiscard]] std::vector<bool> pinned_unknowns(const Vector& z) const;

  const ConicProgram* program_;
  double allowance_;
  std::vector<int> unknown_of_;  // for each row. The two rows of a symmetric pair share one.
  NearbySolution nearby_;
  Vector radii_;
  bool is_convex_;
  std::string obstacle_;
};

}  // namespace specbundle::proof
