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

// At a smaller order, the refinements that single precision needs cost as much as it saves.
SchurMatrix::SchurMatrix(Index order, std::vector<std::vector<int>> cliques)
    : tries_single_(order > 4 * dense::kFullSpeedWidth) {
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
  dense::add_triangles(dense_);
}

bool SchurMatrix::factor_single() {
  // Added to every entry, it keeps the fill from decaying to subnormal numbers, which are slow.
  constexpr float kFloor = 1e-12F;
  const Vector scales = diagonal_.cwiseSqrt().cwiseInverse();
  const Index order = scales.size();
  single_.resize(order, order);
  parallel::for_pieces(order, dense::kFullSpeedWidth, [&](Index first, Index end) {
    StopScope::poll();
    for (Index j = first; j < end; ++j) {
      single_.col(j).tail(order - j) =
          (scales[j] * dense_.col(j).tail(order - j).cwiseProduct(scales.tail(order - j))).cast<float>().array() +
          kFloor;
    }
  });
  return dense::cholesky(single_);
}

// The upper triangle keeps the matrix for another try.
bool SchurMatrix::factor_dense() {
  dense_.diagonal() = (1 + ridge_) * diagonal_;
  if (dense::cholesky(dense_)) return true;
  dense_.triangularView<Eigen::StrictlyLower>().setZero();
  dense::add_triangles(dense_);
  return false;
}

bool SchurMatrix::factor_with_ridge(const std::function<bool()>& attempt) {
  // From the least that changes a double, to more than refinement can undo.
  constexpr double kLargestRidge = 1e-6;
  // After a step that had to raise the ridge, a smaller one would most likely waste a factorisation.
  if (!std::exchange(was_raised_, false)) ridge_ /= 10;
  for (; ridge_ < kLargestRidge; ridge_ = std::max(4 * kUnitRoundoff, 10 * ridge_), was_raised_ = true) {
    if (attempt()) return true;
  }
  ridge_ = 0;
  return false;
}

bool SchurMatrix::factor(const Vector& diagonal, const ElementWriter& write) {
  if (sparse_) return factor_with_ridge([&] { return sparse_->factor(diagonal, write, ridge_); });
  single_ = {};  // Forming may need its memory.
  form_dense(diagonal, write);
  return (tries_single_ && factor_single()) || factor_in_double();
}

bool SchurMatrix::factor_in_double() {
  tries_single_ = false;
  single_ = {};
  return factor_with_ridge([this] { return factor_dense(); });
}

Vector SchurMatrix::solve(const Vector& rhs) const {
  if (!is_single()) return sparse_ ? sparse_->solve(rhs) : dense::cholesky_solve(dense_, rhs);
  const Vector roots = diagonal_.cwiseSqrt();
  const Vector scaled = rhs.cwiseQuotient(roots);
  const double size = scaled.norm() + kUnderflow;
  return size * dense::cholesky_solve(single_, (scaled / size).cast<float>()).cast<double>().cwiseQuotient(roots);
}

}  // namespace specbundle::sdp
