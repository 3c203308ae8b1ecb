// The m by m matrix of the Newton system in constraint space: dense, or sparse when the blocks couple few rows.
#pragma once

#include <optional>
#include <vector>

#include "base/element_cholesky.hpp"

namespace specbundle::sdp {

class SchurMatrix {
 public:
  /// Each clique lists rows that share a block.
  SchurMatrix(Index order, std::vector<std::vector<int>> cliques);

  /// Whether so few pairs of rows share a block that a sparse factorisation should pay.
  static bool looks_sparse(Index order, double clique_entries);

  /// Of `diagonal` plus the cliques' parts. Enlarges the diagonal slightly where rounding errors have made the matrix
  /// indefinite.
  bool factor(const Vector& diagonal, const ElementWriter& write);
  [[nodiscard]] Vector solve(const Vector& rhs) const;

 private:
  void form_dense(const Vector& diagonal, const ElementWriter& write);
  bool factor_dense();

  std::optional<ElementCholesky> sparse_;
  std::vector<std::vector<int>> cliques_;
  Matrix dense_;
  Vector diagonal_;
  double ridge_ = 0;
  bool was_raised_ = false;
};

}  // namespace specbundle::sdp
