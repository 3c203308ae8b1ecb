// A reduced problem with every block modelled whole: dense cones, and a scalar for each block of order 1 and for the
// slack of each inequality.
#pragma once

#include "sdp/qsdp/interior_point.hpp"
#include "sdp/whole/whole_cone.hpp"

namespace specbundle::sdp {

struct WholeProblem {
  explicit WholeProblem(const Reduced& problem);

  [[nodiscard]] Vector apply(const BlockMatrix& matrix) const;
  [[nodiscard]] BlockMatrix adjoint(const Vector& dual) const;
  /// Of C - A*y, without the slacks.
  [[nodiscard]] double top_eigenvalue(const Vector& dual) const;
  /// Whether the point has this problem's shape.
  [[nodiscard]] bool fits(const PrimalDual& point) const;
  /// For each cone and scalar, the rows that touch it.
  [[nodiscard]] std::vector<std::vector<int>> cliques() const;
  /// R for the reduced problem, from an interior point.
  [[nodiscard]] Factor factor_of(const InteriorPointOutcome& outcome) const;

  Index order;
  Vector rhs;
  BlockMatrix cost;
  std::vector<WholeCone> cones;
  std::vector<Index> cone_starts;
  Eigen::SparseMatrix<double> scalar_columns;
  std::vector<Index> scalar_indices;  ///< Slacks of inequalities come after these.
  double idle_cost = -kInfinity;      ///< The largest among the scalars that are left out.
  /// Scalars that occur only as their difference: a free variable.
  std::vector<std::pair<Index, Index>> free_pairs;
};

}  // namespace specbundle::sdp
