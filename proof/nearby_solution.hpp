// No doubles need meet a system of linear equations. This proves that an exact solution lies in a small box.
#pragma once

#include <functional>
#include <optional>

#include "base/rounded.hpp"
#include "base/sparse_cholesky.hpp"

namespace specbundle::proof {

/// For each equation, its constant plus the sum of its coefficients times their unknowns is 0.
struct Equations {
  using Visit = std::function<void(int unknown, int equation, Rounded coefficient)>;

  std::function<void(const Visit&)> for_each;
  std::vector<Rounded> constants;
  /// How far each unknown would like to move, roughly. Without them, the coefficients decide.
  Vector scales = {};
  /// Beyond their errors, the radii allow for this share of all numbers.
  double allowance = 0;
  /// As in base/work.hpp.
  double most_work = kInfinity;
};

/// Keeps its factorisation, so each call must have the same coefficients.
class NearbySolution {
 public:
  /// It first moves the unknowns that are not pinned, so that they miss the equations only by rounding. The exact
  /// solution is then the unknowns plus the radii times some vector of length at most 1.
  std::optional<Vector> radii(const Equations& equations, Vector& unknowns, const std::vector<bool>& is_pinned);
  /// Whether the last call failed because the equations were not proved independent.
  [[nodiscard]] bool is_singular() const { return is_singular_; }
  /// Which equations repeat others depends on the constants.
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
  bool prepare(const Equations& equations, const std::vector<bool>& is_pinned);

  std::vector<bool> is_pinned_;  // when reach_ was found
  std::vector<bool> is_kept_;
  std::optional<Reach> reach_;
  std::unique_ptr<SparseCholesky> gram_factor_;
  bool is_singular_ = false;
};

}  // namespace specbundle::proof
