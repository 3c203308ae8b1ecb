// A reduced problem with every block in full: dense cones, and a scalar for each block of order 1 and for the
// slack of each inequality.
#pragma once

#include "sdp/interior_point/cone_schur.hpp"
#include "sdp/interior_point/sparse_factor.hpp"
#include "sdp/presolve/symmetry.hpp"
#include "sdp/qsdp/interior_point.hpp"

namespace specbundle::sdp {

struct DenseProblem {
  DenseProblem(const Reduced& problem, Symmetry found, const SparseOrders& orders);

  [[nodiscard]] Vector apply(const BlockMatrix& matrix) const;
  [[nodiscard]] BlockMatrix adjoint(const Vector& dual) const;
  /// Of C - A*y, without the slacks.
  [[nodiscard]] double top_eigenvalue(const Vector& dual) const;
  /// Whether the point has this problem's shape.
  [[nodiscard]] bool fits(const PrimalDual& point) const;
  /// R R', with the slacks that it leaves in the inequalities.
  [[nodiscard]] BlockMatrix blocks_of(const Factor& factor) const;
  /// R for the reduced problem, from an interior point.
  [[nodiscard]] Factor factor_of(const InteriorPointOutcome& outcome) const;

  // The Schur complement has a row for each orbit, if there are orbits.

  [[nodiscard]] bool is_folded() const { return symmetry.rows.rows() > 0; }
  /// Takes out what rounding has added against the symmetry. The Schur complement would soon be indefinite.
  void symmetrise(BlockMatrix& matrix) const;
  /// For each cone and scalar, the rows of the Schur complement that touch it.
  [[nodiscard]] std::vector<std::vector<int>> cliques() const;

  Index order;
  Vector rhs;
  BlockMatrix cost;
  std::vector<DenseCone> cones;
  std::vector<std::vector<Index>> cone_indices;  ///< In an order that keeps the factor of Z sparse, where one does.
  Eigen::SparseMatrix<double> scalar_columns;
  std::vector<Index> scalar_indices;  ///< Slacks of inequalities come after these.
  double idle_cost = -kInfinity;      ///< The largest among the scalars that are left out.
  /// The places among the scalars of the halves of each free variable.
  std::vector<std::pair<Index, Index>> free_pairs;
  Symmetry symmetry;
  std::vector<ConeSchur> schur_cones;
  Eigen::SparseMatrix<double> schur_columns;
};

}  // namespace specbundle::sdp
