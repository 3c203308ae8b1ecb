// The proximal subproblem for a low-rank model  X = sum_k P_k V_k P_k' + alpha Xbar  (Kiwiel 5.29).
#pragma once

#include <optional>

#include "sdp/linear/linear_map.hpp"

namespace specbundle::sdp {

struct Subspace {
  Index block;
  Factor basis;  ///< P, orthonormal
};

struct SubspaceSolution {
  std::vector<Matrix> weights;  ///< V for each subspace
  double aggregate_weight = 0;  ///< alpha
  Image image;
};

class SubspaceProblem {
 public:
  /// `aggregate` is the image of Xbar, whose trace is 1. `shares` scale the stepsize row by row: 0 fixes a multiplier.
  SubspaceProblem(const LinearMap& map, std::vector<Subspace> subspaces, std::optional<Image> aggregate, Vector shares);

  /// Maximises  <C,X> + centre'(b - A X) - stepsize |b - A X + normal|^2 / 2  to an absolute `accuracy`.
  [[nodiscard]] SubspaceSolution solve(const Vector& centre, const Vector& normal, double stepsize,
                                       double accuracy) const;

  /// The model's estimate of the largest eigenvalue of S(dual).
  [[nodiscard]] double top_eigenvalue(const Vector& dual) const;

  [[nodiscard]] const std::vector<Subspace>& subspaces() const { return subspaces_; }

  /// About the nanoseconds that building and solving take with this many variables.
  static double cost(Index rows, Index variables);

 private:
  void form_hessian();
  [[nodiscard]] std::vector<Matrix> project(const Vector& dual) const;

  const LinearMap& map_;
  std::vector<Subspace> subspaces_;
  std::optional<Image> aggregate_;
  Vector shares_;
  std::vector<Index> offsets_ = {0};  // of each V among the variables, and then of alpha
  Matrix hessian_;
};

}  // namespace specbundle::sdp
