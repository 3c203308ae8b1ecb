// A bound on a conic program, from the program itself and a pair (x, z). If P is psd, z lies in the dual cones and
// P x + A'z + c = 0,  no feasible point is below  constant - x'Px / 2 - b'z.  No doubles need meet that equation, so
// this proves that an exact solution lies in a small box around them, and that the whole box lies in the cones.
#pragma once

#include <optional>

#include "base/sparse_cholesky.hpp"
#include "proof/bound.hpp"
#include "proof/conic_layout.hpp"

namespace specbundle::proof {

class ConicProver {
 public:
  /// Keeps a reference.
  explicit ConicProver(const ConicProgram& program);

  /// Turns to a program that differs from the last only in b, c and the constant.
  void go_on_with(const ConicProgram& program);

  [[nodiscard]] bool is_convex() const { return is_convex_; }
  /// Of the negated objective. It first moves the two a little, so that they miss the equation only by rounding. A
  /// matrix of z is read from its lower triangle.
  Bound prove(Vector& x, Vector& z);
  /// Whether a failure was one that no other point can mend.
  [[nodiscard]] bool is_hopeless() const { return !obstacle_.empty(); }
  [[nodiscard]] const std::string& obstacle() const { return obstacle_; }

 private:
  using Sparse = Eigen::SparseMatrix<double, Eigen::RowMajor>;

  /// If the equations that are kept miss by r, no unknown k needs to move by more than scales[k] |weights r| over the
  /// least singular value.
  struct Reach {
    Vector weights, scales;
    double least_singular_value = 1;
    Sparse scaled = {};  // B
    UpperMatrix gram = {};
  };

  /// Calls visit(unknown, equation, coefficient). The unknowns are z and then x.
  template <typename Visit>
  void for_each_coefficient(Visit visit) const;
  /// The equations that repeat no other.
  [[nodiscard]] std::vector<bool> distinct_equations() const;
  [[nodiscard]] std::optional<Reach> find_reach(const std::vector<bool>& is_pinned, const std::vector<bool>& is_kept,
                                                double longer) const;
  [[nodiscard]] std::vector<bool> pinned_unknowns(const Vector& z) const;
  bool prepare(const std::vector<bool>& is_pinned);
  [[nodiscard]] std::vector<Rounded> residuals(const Vector& unknowns) const;
  /// Moves the unknowns first.
  [[nodiscard]] std::optional<Vector> radii(Vector& unknowns, const std::vector<bool>& is_pinned);

  const ConicProgram* program_;
  std::vector<int> unknown_of_;  // for each row. The two rows of a symmetric pair share one.
  std::vector<bool> is_pinned_;  // when reach_ was found
  std::vector<bool> is_kept_;
  std::optional<Reach> reach_;
  std::unique_ptr<SparseCholesky> gram_factor_;
  bool is_convex_;
  std::string obstacle_;
};

}  // namespace specbundle::proof
