#include <algorithm>

#include "base/sparse_cholesky.hpp"

namespace specbundle {
namespace {

UpperMatrix upper_part(const Eigen::SparseMatrix<double>& matrix, double ridge) {
  UpperMatrix upper;
  for (Index col = 0; col < matrix.cols(); ++col) {
    double diagonal = ridge;
    for (Eigen::SparseMatrix<double>::InnerIterator it(matrix, col); it && it.row() <= col; ++it) {
      if (it.row() == col) {
        diagonal += it.value();
        continue;
      }
      upper.rows.push_back(it.row());
      upper.values.push_back(it.value());
    }
    upper.rows.push_back(col);
    upper.values.push_back(diagonal);
    upper.starts.push_back(std::ssize(upper.rows));
  }
  return upper;
}

}  // namespace

UpperMatrix upper_matrix(Index order, std::span<const Entry> entries) {
  std::vector<Eigen::Triplet<double>> triplets;
  triplets.reserve(entries.size());
  for (const auto& [row, col, value] : entries) triplets.emplace_back(std::min(row, col), std::max(row, col), value);
  Eigen::SparseMatrix<double> matrix(order, order);
  matrix.setFromTriplets(triplets.begin(), triplets.end());
  return upper_part(matrix, 0);
}

UpperMatrix gram_matrix(const Eigen::SparseMatrix<double, Eigen::RowMajor>& rows, double ridge) {
  using RowMatrix = Eigen::SparseMatrix<double, Eigen::RowMajor>;
  return upper_part(RowMatrix(rows * RowMatrix(rows.transpose())), ridge);
}

}  // namespace specbundle
