// A symmetric matrix, written as a sum of entries, rank-one terms and operators.
#pragma once

#include <Eigen/SparseCore>
#include <functional>
#include <vector>

#include "specbundle/types.hpp"

namespace specbundle {

/// Adds `value` at (row, col) and at (col, row), so give each pair once, in either triangle. Indices start at 0.
struct Entry {
  int row = 0;
  int col = 0;
  double value = 0;
};

/// weight * v v', where v holds `vector` from index `first` on and is zero elsewhere. It is never formed.
struct RankOne {
  double weight = 1;
  Vector vector;
  Index first = 0;
};

/// A symmetric matrix on the indices [first, first + order) that is known only through its products.
struct Operator {
  Index order = 0;
  /// Returns the matrix times its argument, which has `order` rows.
  std::function<Factor(const Factor&)> multiply;
  /// At least the largest absolute eigenvalue. The bound relies on it; a loose value costs time and accuracy.
  double norm_bound = 0;
  Index first = 0;
  /// The bound also relies on this: for each column x of the argument, the product that is returned lies within
  /// rounding * norm_bound * |x| of the exact one, in the Euclidean norm. The default allows for about 100 roundings.
  double rounding = 1e-14;
};

/// The sum of all its parts. Entries at the same place add up.
struct SymmetricMatrix {
  std::vector<Entry> entries = {};
  std::vector<RankOne> rank_ones = {};
  std::vector<Operator> operators = {};

  // For data that was rounded on its way here, such as a file's decimals. A bound holds for every matrix within these.

  /// Each entry, and each element of each rank-one matrix, may be off by this share of its size.
  double relative_error = 0;
  /// The element at each of these places may be off by this much more.
  std::vector<Entry> errors = {};
};

/// The upper triangle of an Eigen sparse matrix, placed at (first, first).
template <typename Derived>
SymmetricMatrix from_eigen(const Eigen::SparseMatrixBase<Derived>& matrix, Index first = 0) {
  const Eigen::SparseMatrix<double> stored = matrix;
  SymmetricMatrix result;
  for (Index col = 0; col < stored.outerSize(); ++col) {
    for (Eigen::SparseMatrix<double>::InnerIterator it(stored, col); it; ++it) {
      if (it.row() <= col) {
        result.entries.push_back({static_cast<int>(first + it.row()), static_cast<int>(first + col), it.value()});
      }
    }
  }
  return result;
}

/// The upper triangle of an Eigen dense matrix, placed at (first, first).
template <typename Derived>
SymmetricMatrix from_eigen(const Eigen::MatrixBase<Derived>& matrix, Index first = 0) {
  return from_eigen(matrix.eval().sparseView(), first);
}

}  // namespace specbundle
