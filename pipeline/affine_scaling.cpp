#include "pipeline/affine_scaling.hpp"

#include "base/dense.hpp"
#include "base/entries.hpp"
#include "base/rounded.hpp"
#include "base/work.hpp"

namespace specbundle::pipeline {
namespace {

constexpr int kMostScalingSteps = 25;
// Of the way to the cone's boundary.
constexpr double kShareOfStep = 0.9;
// A step this short shows that the rows leave no such interior, and one this small that they are met.
constexpr double kStalledStep = 0.02, kNegligibleChange = 0.01;

std::vector<int> indices_in(const Row& row) {
  std::vector<int> indices;
  for (const Entry& entry : row.matrix.entries) indices.insert(indices.end(), {entry.row, entry.col});
  std::ranges::sort(indices);
  indices.erase(std::unique(indices.begin(), indices.end()), indices.end());
  return indices;
}

double product_with(const Row& row, const Matrix& symmetric) {
  double sum = 0;
  for (const Entry& entry : row.matrix.entries)
    sum += multiplicity(entry) * entry.value * symmetric(entry.row, entry.col);
  return sum;
}

/// The w with <A_k, Y A*(w) Y> = residuals[k]. Nothing if that system is too near to a singular one.
std::optional<Vector> multipliers_for(const Problem& problem, const Matrix& point, const Vector& residuals) {
  Matrix schur = Matrix::Zero(residuals.size(), residuals.size()), left = Matrix::Zero(point.rows(), point.rows());
  for (Index k = 0; const Row& row : problem.rows) {
    for (const auto& [i, j, value] : row.matrix.entries) {
      left.col(j) += value * point.col(i);
      if (i != j) left.col(i) += value * point.col(j);
    }
    const std::vector<int> indices = indices_in(row);
    const Matrix image = dense::product(left(Eigen::all, indices), point(indices, Eigen::all));
    left(Eigen::all, indices).setZero();
    for (Index l = 0; l < schur.rows(); ++l) {  // Of each pair, the row with fewer entries is multiplied out.
      if (std::pair(problem.rows[l].matrix.entries.size(), l) <= std::pair(row.matrix.entries.size(), k))
        schur(std::max(k, l), std::min(k, l)) = product_with(problem.rows[l], image);
    }
    if (!(schur(k, k) > 0)) schur(k, k) = 1;
    ++k;
  }
  for (const double ridge : {1e-15, 1e-13, 1e-10}) {
    Matrix factor = schur;
    factor.diagonal() *= 1 + ridge;
    if (dense::cholesky(factor)) return dense::cholesky_solve(factor, residuals);
  }
  return {};
}

/// For each index, the first one of its block. A scalar is a block of its own.
std::vector<Index> block_starts(const Problem& problem) {
  std::vector<Index> starts;
  for (const Index size : problem.blocks) {
    for (Index first = std::ssize(starts), k = 0; k < std::abs(size); ++k)
      starts.push_back(size > 0 ? first : first + k);
  }
  return starts;
}

}  // namespace

double flops_of_affine_scaling(const Problem& problem) {
  const double size = real(order(problem)), rows = real(std::ssize(problem.rows));
  if (8 * (8 * size * size + 2 * rows * rows) > kSpareBytes) return kInfinity;
  double flops = 10 * std::pow(size, 3) + std::pow(rows, 3) / 3;
  for (const Row& row : problem.rows)
    flops += 2 * size * size * real(std::ssize(indices_in(row))) + 10 * rows * real(std::ssize(row.matrix.entries));
  return flops;
}

// With Y = L L' and W = L' A*(w) L, the step leads to L (I + t W) L'.
void scale_affinely(const Problem& problem, const Factor& start, const Vector& margins, const Budget& budget,
                    const std::function<bool(Factor)>& accepts) {
  const std::vector<Index> starts = block_starts(problem);
  const Index size = start.rows();
  const Matrix outer = dense::lower_outer(start), shift = margins.asDiagonal();
  Matrix root = Matrix::NullaryExpr(size, size, [&](Index i, Index j) {
    return i == j                   ? outer(i, i) * (1 + kCancelled) + (margins[i] > 0 ? margins[i] : 1)
           : starts[i] == starts[j] ? outer(i, j)
                                    : 0;
  });
  if (!dense::cholesky(root)) return;
  root = (margins.array() > 0).cast<double>().matrix().asDiagonal() * Matrix(root.triangularView<Eigen::Lower>());
  double offered = 1;  // the size of W at the last offer
  for (int count = 0; count < kMostScalingSteps && !budget.must_stop(); ++count) {
    const Matrix point = dense::product(root, root.transpose());
    Vector residuals(problem.rows.size());
    for (Index k = 0; const Row& row : problem.rows)
      residuals[k++] = row.rhs - product_with(row, point) - product_with(row, shift);
    const std::optional<Vector> multipliers = multipliers_for(problem, point, residuals);
    if (!multipliers || !multipliers->allFinite()) break;
    Matrix change = Matrix::Zero(size, size);
    for (Index k = 0; const Row& row : problem.rows) {
      for (const Entry& entry : row.matrix.entries)
        change(entry.row, entry.col) += multiplicity(entry) * (*multipliers)[k] * entry.value;
      ++k;
    }
    dense::add_triangles(change, 0.5);
    change = dense::product(root.transpose(), dense::product(change, root));
    const double length = kShareOfStep / std::max(kShareOfStep, -dense::eigenvalues(change).minCoeff());
    Matrix step = Matrix::Identity(size, size) + length * change;
    if (length < kStalledStep || !dense::cholesky(step)) break;
    root = dense::product(root, step.triangularView<Eigen::Lower>());
    if (change.norm() > offered / 2) continue;
    offered = change.norm();
    const auto packed = [&](Index i, Index j) { return starts[i] + j <= i ? root(i, starts[i] + j) : 0; };
    if (accepts(Factor::NullaryExpr(size, std::max<Index>(std::ranges::max(problem.blocks), 1), packed)) ||
        offered < kNegligibleChange)
      return;
  }
}

}  // namespace specbundle::pipeline
