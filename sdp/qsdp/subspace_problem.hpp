// The proximal subproblem for a low-rank model  X = sum_k P_k V_k P_k' + alpha Xbar  (Kiwiel 5.29).
#pragma once

#include <optional>

#include "sdp/linear/linear_map.hpp"

namespace specbundle::sdp {

struct Subspace {
  Index block;
  Factor basis;  ///< P, orthonormal
};

struct SubspaceModel {
  /// The subspace that has an index, or -1, and the first index of its block.
  struct Owner {
    int subspace = -1;
    int first = 0;
  };

  std::vector<Subspace> subspaces;
  /// The image of Xbar, whose trace is 1.
  std::optional<Image> aggregate;

  /// Of the quadratic SDP, at most.
  [[nodiscard]] Index variables() const;
  /// For each index.
  [[nodiscard]] std::vector<Owner> owners(const Reduced& problem) const;
  /// P_k roots_k in each block.
  [[nodiscard]] Factor factor(const Reduced& problem, const std::vector<Matrix>& roots) const;
};

struct SubspaceSolution {
  std::vector<Matrix> weights;  ///< V for each subspace
  double aggregate_weight = 0;  ///< alpha
  Image image;
};

class SubspaceProblem {
 public:
  /// Keeps a reference to `model`. `shares` scale the stepsize row by row: 0 fixes a multiplier.
  SubspaceProblem(const LinearMap& map, const SubspaceModel& model, Vector shares);

  /// Maximises  <C,X> + centre'(b - A X) - stepsize |b - A X + normal|^2 / 2  to an absolute `accuracy`.
  [[nodiscard]] SubspaceSolution solve(const Vector& centre, const Vector& normal, double stepsize,
                                       double accuracy) const;

  /// The model's estimate of the largest eigenvalue of S(dual).
  [[nodiscard]] double top_eigenvalue(const Vector& dual) const;

  /// About the nanoseconds that building and solving take with this many variables.
  static double cost(Index rows, Index variables);

 private:
  void form_hessian();
  [[nodiscard]] std::vector<Matrix> project(const Vector& dual) const;

  const LinearMap& map_;
  const SubspaceModel& model_;
  Vector shares_;
  std::vector<Index> offsets_ = {0};  // of each V among the variables, and then of alpha
  Matrix hessian_;
};

}  // namespace specbundle::sdp
