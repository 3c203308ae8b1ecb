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

  /// A large dense matrix is at first factored in single precision, which takes half the time.
  [[nodiscard]] bool is_single() const { return single_.size() > 0; }
  /// From the next factorisation on.
  void give_up_single() { tries_single_ = false; }
  /// The same at once, for the matrix that was last formed.
  bool factor_in_double();

 private:
  void form_dense(const Vector& diagonal, const ElementWriter& write);
  bool factor_single();
  bool factor_dense();
  bool factor_with_ridge(const std::function<bool()>& attempt);

  std::optional<ElementCholesky> sparse_;
  std::vector<std::vector<int>> cliques_;
  Matrix dense_;
  Vector diagonal_;
  Eigen::MatrixXf single_;  // with a diagonal of 1, for its range
  bool tries_single_;
  double ridge_ = 0;
  bool was_raised_ = false;
};

}  // namespace specbundle::sdp
