// The m by m matrix of the Newton system in constraint space: dense, or sparse when the blocks couple few rows.
#pragma once

#include <algorithm>
#include <memory>
#include <vector>

#include "base/sparse_cholesky.hpp"

namespace specbundle::sdp {

class SchurMatrix {
 public:
  /// Each clique lists rows that share a block.
  SchurMatrix(Index order, const std::vector<std::vector<Index>>& cliques);

  /// Whether so few pairs of rows share a block that a sparse factorisation should pay.
  static bool looks_sparse(Index order, double clique_entries);

  void reset(const Vector& diagonal);

  void add(Index i, Index j, double value) {
    const auto [low, high] = std::minmax(i, j);
    if (!sparse_factor_) {
      dense_(high, low) += value;
      return;
    }
    const auto rows = sparse_.rows.begin();
    sparse_.values[std::lower_bound(rows + sparse_.starts[high], rows + sparse_.starts[high + 1], low) - rows] += value;
  }

  /// Enlarges the diagonal slightly where rounding errors have made the matrix indefinite.
  bool factor();
  [[nodiscard]] Vector solve(const Vector& rhs) const;

 private:
  bool factor_with(double ridge);

  Matrix dense_;
  Matrix dense_factor_;
  UpperMatrix sparse_;
  std::unique_ptr<SparseCholesky> sparse_factor_;
  double ridge_ = 0;
};

}  // namespace specbundle::sdp
