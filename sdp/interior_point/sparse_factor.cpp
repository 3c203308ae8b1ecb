#include "sdp/interior_point/sparse_factor.hpp"

#include "base/entries.hpp"
#include "base/kernels.hpp"
#include "base/parallel.hpp"
#include "base/sparse_cholesky.hpp"
#include "base/stop_scope.hpp"

namespace specbundle::sdp {
namespace {

// The rows that are substituted at once, which fill the registers.
constexpr Index kBand = 4 * kernels::kLanes;

/// A nonzero costs about as much as five entries of a dense inverse, and each row some more for its copies.
bool is_sparse(Index order, double nonzeros) { return 5 * nonzeros < real(order * (order - kBand)); }

}  // namespace

SparseOrders sparse_orders(const Reduced& problem) {
  std::map<Index, std::vector<Entry>> patterns;
  for (Index block = 0; block < problem.blocks(); ++block) {
    if (is_sparse(problem.block_order(block), 0)) patterns[block];
  }
  for (const ImplicitTerm& term : problem.terms) patterns.erase(problem.block_of(term.first));
  problem.add_places(problem.objective, patterns);
  problem.add_places(problem.rows.entries, patterns);
  SparseOrders orders;
  for (const auto& [block, pattern] : patterns) {
    const Index order = problem.block_order(block);
    if (!is_sparse(order, real(number_places(pattern, order).count))) continue;
    const SparseCholesky analysis(upper_matrix(order, pattern));
    if (is_sparse(order, analysis.entries())) orders[block] = {analysis.permutation(), analysis.entries()};
  }
  return orders;
}

std::optional<SparseFactor> SparseFactor::of(const Matrix& factor) {
  const auto order = static_cast<int>(factor.rows());
  if (!is_sparse(order, order)) return {};
  std::vector<std::vector<int>> in_row(order), in_column(order);
  double nonzeros = order;
  for (int j = 0; j < order; ++j) {
    for (int i = j + 1; i < order; ++i) {
      if (factor(i, j) != 0) in_column[j].push_back(i);
    }
    if (!is_sparse(order, nonzeros += real(std::ssize(in_column[j])))) return {};
  }
  SparseFactor result;
  const auto add = [&](int column, double value) {
    result.columns_.push_back(column);
    result.values_.push_back(value);
  };
  for (int i = 0; i < order; ++i) {
    add(i, 1 / factor(i, i));
    for (const int j : in_row[i]) add(j, -factor(i, j) / factor(i, i));
    for (const int later : in_column[i]) in_row[later].push_back(i);
    result.starts_.push_back(std::ssize(result.values_));
  }
  for (int j = order - 1; j >= 0; --j) {
    add(j, 1 / factor(j, j));
    for (const int i : in_column[j]) add(2 * order - 1 - i, -factor(i, j) / factor(j, j));
    result.starts_.push_back(std::ssize(result.values_));
  }
  return result;
}

Matrix SparseFactor::solved(Matrix matrix) const {
  const Index order = matrix.cols();
  parallel::for_pieces(matrix.rows(), dense::kFullSpeedWidth, [&](Index first, Index end) {
    StopScope::poll();
    kernels::Array<double> storage(2 * order * kBand);
    Eigen::Map<Matrix> work(storage.data(), kBand, 2 * order);
    for (; first < end; first += kBand) {
      auto band = matrix.middleRows(first, std::min(kBand, end - first));
      work.topLeftCorner(band.rows(), order) = band;
      kernels::multiply<double>({starts_.data(), columns_.data(), values_.data(), 2 * order, 0}, storage.data(), kBand,
                                storage.data());
      band = work.topRightCorner(band.rows(), order).rowwise().reverse();
    }
  });
  return matrix;
}

}  // namespace specbundle::sdp
