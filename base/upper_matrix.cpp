#include <algorithm>
#include <numeric>

#include "base/sparse_cholesky.hpp"

namespace specbundle {

UpperMatrix upper_matrix(Index order, std::span<const Entry> entries) {
  std::vector<std::int64_t> ends(order + 1, 1);  // Each column has room for one more entry, on the diagonal.
  ends[0] = 0;
  for (const Entry& entry : entries) ++ends[std::max(entry.row, entry.col) + 1];
  std::partial_sum(ends.begin(), ends.end(), ends.begin());
  UpperMatrix upper{{0}, std::vector<std::int64_t>(ends.back()), std::vector<double>(ends.back())};
  for (const auto& [row, col, value] : entries) {
    const std::int64_t place = ends[std::max(row, col)]++;
    upper.rows[place] = std::min(row, col);
    upper.values[place] = value;
  }
  std::int64_t kept = 0;
  std::vector<std::pair<std::int64_t, double>> column;
  for (std::int64_t col = 0, next = 0; col < order; ++col, ++next) {
    for (column.clear(); next < ends[col]; ++next) column.emplace_back(upper.rows[next], upper.values[next]);
    column.emplace_back(col, 0);
    const auto row_of = [](const auto& entry) { return entry.first; };
    if (!std::ranges::is_sorted(column, {}, row_of)) std::ranges::stable_sort(column, {}, row_of);
    for (const auto& [row, value] : column) {
      const bool repeats = kept > upper.starts.back() && upper.rows[kept - 1] == row;
      if (!repeats) std::tie(upper.rows[kept], upper.values[kept]) = std::pair(row, 0.0);
      kept += repeats ? 0 : 1;
      upper.values[kept - 1] += value;
    }
    upper.starts.push_back(kept);
  }
  upper.rows.resize(kept);
  upper.values.resize(kept);
  return upper;
}

UpperMatrix gram_matrix(const Eigen::SparseMatrix<double, Eigen::RowMajor>& rows, double ridge) {
  using RowMatrix = Eigen::SparseMatrix<double, Eigen::RowMajor>;
  const Eigen::SparseMatrix<double> matrix = RowMatrix(rows * RowMatrix(rows.transpose()));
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

}  // namespace specbundle
