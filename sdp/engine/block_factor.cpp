#include "sdp/engine/block_factor.hpp"

namespace specbundle::sdp {

void BlockFactor::align(const Reduced& problem, Index max_columns) {
  for (const auto& [block, space] : problem.null_spaces) {
    auto part = matrix.middleRows(problem.block_starts[block], problem.block_order(block));
    part.noalias() -= space * (space.transpose() * part).eval();
  }
  weights_.resize(problem.blocks());
  for (Index block = 0; block < problem.blocks(); ++block) {
    auto part = matrix.middleRows(problem.block_starts[block], problem.block_order(block));
    const dense::PrincipalAxes found = dense::principal_axes(part);
    const Index kept = std::min(found.weights.size(), max_columns);
    weights_[block] = found.weights.head(kept);
    part.leftCols(kept) = found.axes.leftCols(kept) * weights_[block].cwiseSqrt().asDiagonal();
    part.rightCols(part.cols() - kept).setZero();
  }
}

Factor BlockFactor::basis(const Reduced& problem, Index block, Index columns) const {
  return matrix.block(problem.block_starts[block], 0, problem.block_order(block), columns) *
         weights_[block].head(columns).cwiseSqrt().cwiseInverse().asDiagonal();
}

Index BlockFactor::largest_rank(double share) const {
  Index most = 1;
  for (const Vector& weights : weights_) {
    if (weights.size() > 0) most = std::max(most, (weights.array() > share * weights[0]).count());
  }
  return most;
}

void BlockFactor::resize(Index columns) {
  if (columns != matrix.cols()) matrix.conservativeResizeLike(Factor::Zero(matrix.rows(), columns));
  for (Vector& weights : weights_) weights.conservativeResize(std::min(weights.size(), columns));
}

}  // namespace specbundle::sdp
