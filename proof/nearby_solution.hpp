// No doubles need meet a system of linear equations. This proves that an exact solution lies in a small box.
#pragma once

#include <optional>

#include "base/sparse_cholesky.hpp"
#include "proof/equations.hpp"

namespace specbundle::proof {

/// Keeps its factorisation, so each call must have the same coefficients.
class NearbySolution {
 public:
  /// It first moves the unknowns that are not pinned, so that they miss the equations only by rounding. The exact
  /// solution is then the unknowns plus the radii times some vector that is shorter than 1, with room for a checker's
  /// rounding.
  std::optional<Vector> radii(const Equations& equations, Vector& unknowns, const std::vector<bool>& is_pinned);
  /// Whether the last call failed because the equations were not proved independent.
  [[nodiscard]] bool is_singular() const { return is_singular_; }
  /// Those that left an equation out of the last proof. Each has only equations that no earlier one left out.
  [[nodiscard]] const std::vector<Dependency>& dependencies() const { return dependencies_; }
  /// Which equations follow from others depends on the constants.
  void constants_changed();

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

  [[nodiscard]] std::optional<Reach> find_reach(const Equations& equations, double longer) const;
  /// Returns whether there are any.
  bool leave_out(const std::vector<Dependency>& dependencies);
  bool reach_with(const Equations& equations, std::initializer_list<double> ratios);
  bool prepare(const Equations& equations, const std::vector<bool>& is_pinned);

  std::vector<bool> is_pinned_;  // when reach_ was found
  std::vector<bool> is_kept_;
  std::vector<Dependency> dependencies_;
  std::optional<Reach> reach_;
  std::unique_ptr<SparseCholesky> gram_factor_;
  bool is_singular_ = false;
};

}  // namespace specbundle::proof
