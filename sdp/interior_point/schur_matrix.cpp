#include "sdp/interior_point/schur_matrix.hpp"

#include <utility>

#include "base/dense.hpp"
#include "base/parallel.hpp"
#include "base/rounded.hpp"
#include "base/stop_scope.hpp"

namespace specbundle::sdp {

bool SchurMatrix::looks_sparse(Index order, double clique_entries) {
  return order > 300 && clique_entries < real(order) * real(order) / 5;
}

SchurMatrix::SchurMatrix(Index order, std::vector<std::vector<int>> cliques) {
  double entries = 0;
  for (const auto& clique : cliques) entries += real(std::ssize(clique)) * real(std::ssize(clique));
  if (looks_sparse(order, entries)) {
    sparse_.emplace(order, std::move(cliques));
    return;
  }
  cliques_ = std::move(cliques);
  dense_.resize(order, order);
}

void SchurMatrix::form_dense(const Vector& diagonal, const ElementWriter& write) {
  parallel::for_pieces(dense_.cols(), dense::kFullSpeedWidth, [&](Index first, Index end) {
    StopScope::poll();
    dense_.middleCols(first, end - first).setZero();
  });
  dense_.diagonal() = diagonal;
  for (Index k = 0; k < std::ssize(cliques_); ++k) write(k, {dense_, cliques_[k].data(), 1, true});
  diagonal_ = dense_.diagonal();
}

// The upper triangle keeps the matrix for another try.
bool SchurMatrix::factor_dense() {
  dense::add_triangles(dense_);
  dense_.diagonal() = (1 + ridge_) * diagonal_;
  if (dense::cholesky(dense_)) return true;
  dense_.triangularView<Eigen::StrictlyLower>().setZero();
  return false;
}

bool SchurMatrix::factor(const Vector& diagonal, const ElementWriter& write) {
  // From the least that changes a double, to more than refinement can undo.
  constexpr double kLargestRidge = 1e-6;
  if (!sparse_) form_dense(diagonal, write);
  // After a step that had to raise the ridge, a smaller one would most likely waste a factorisation.
  if (!std::exchange(was_raised_, false)) ridge_ /= 10;
  for (; ridge_ < kLargestRidge; ridge_ = std::max(4 * kUnitRoundoff, 10 * ridge_), was_raised_ = true) {
    if (sparse_ ? sparse_->factor(diagonal, write, ridge_) : factor_dense()) return true;
  }
  ridge_ = 0;
  return false;
}

Vector SchurMatrix::solve(const Vector& rhs) const {
  return sparse_ ? sparse_->solve(rhs) : dense::cholesky_solve(dense_, rhs);
}

}  // namespace specbundle::sdp
