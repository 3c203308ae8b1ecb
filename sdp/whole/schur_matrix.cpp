#include "sdp/whole/schur_matrix.hpp"

#include "base/dense.hpp"

namespace specbundle::sdp {

bool SchurMatrix::looks_sparse(Index order, double clique_entries) {
  return order > 300 && clique_entries < real(order) * real(order) / 5;
}

SchurMatrix::SchurMatrix(Index order, const std::vector<std::vector<Index>>& cliques) {
  double entries = 0;
  for (const auto& clique : cliques) entries += real(std::ssize(clique)) * real(std::ssize(clique));
  if (!looks_sparse(order, entries)) {
    dense_.resize(order, order);
    return;
  }
  std::vector<std::vector<Index>> columns(order);
  for (const auto& clique : cliques) {
    for (const Index col : clique)
      std::ranges::copy_if(clique, std::back_inserter(columns[col]), [&](Index row) { return row < col; });
  }
  for (Index col = 0; col < order; ++col) {
    std::ranges::sort(columns[col]);
    std::ranges::unique_copy(columns[col], std::back_inserter(sparse_.rows));
    sparse_.rows.push_back(col);
    sparse_.starts.push_back(std::ssize(sparse_.rows));
  }
  sparse_.values.resize(sparse_.rows.size());
  sparse_factor_ = std::make_unique<SparseCholesky>(sparse_);
}

void SchurMatrix::reset(const Vector& diagonal) {
  dense_.triangularView<Eigen::Lower>().setZero();
  std::ranges::fill(sparse_.values, 0.0);
  for (Index i = 0; i < diagonal.size(); ++i) add(i, i, diagonal[i]);
}

bool SchurMatrix::factor_with(double ridge) {
  if (sparse_factor_) {
    UpperMatrix raised = sparse_;
    for (Index i = 0; i < raised.order(); ++i) raised.diagonal(i) *= 1 + ridge;
    return sparse_factor_->factor(raised);
  }
  dense_factor_.resize(dense_.rows(), dense_.cols());
  dense_factor_.triangularView<Eigen::Lower>() = dense_;
  dense_factor_.diagonal() *= 1 + ridge;
  return dense::cholesky(dense_factor_);
}

bool SchurMatrix::factor() {
  // From the least that changes a double, to more than refinement can undo.
  constexpr double kSmallestRidge = 4e-16;
  constexpr double kLargestRidge = 1e-6;
  for (ridge_ /= 10; ridge_ < kLargestRidge; ridge_ = std::max(kSmallestRidge, 10 * ridge_)) {
    if (factor_with(ridge_)) return true;
  }
  ridge_ = 0;
  return false;
}

Vector SchurMatrix::solve(const Vector& rhs) const {
  return sparse_factor_ ? sparse_factor_->solve(rhs) : dense::cholesky_solve(dense_factor_, rhs);
}

}  // namespace specbundle::sdp
