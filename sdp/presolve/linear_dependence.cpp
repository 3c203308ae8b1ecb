#include "sdp/presolve/linear_dependence.hpp"

#include "base/dense.hpp"
#include "base/rounded.hpp"
#include "base/sparse_cholesky.hpp"
#include "base/work.hpp"

namespace specbundle::sdp {
namespace {

using ColumnMatrix = Eigen::SparseMatrix<double>;

// Rows have norm 1. A pivot of their Gram matrix is the squared distance of a row from the earlier ones.
constexpr double kRidge = 1e-13;

/// A row with a place of its own depends on no others, and without it more rows may have one. Returns those left.
std::vector<Index> peel(const RowMatrix& rows) {
  const ColumnMatrix columns = rows;
  std::vector<Index> users(columns.cols());
  std::vector<Index> single;
  for (Index col = 0; col < columns.cols(); ++col) {
    users[col] = columns.col(col).nonZeros();
    if (users[col] == 1) single.push_back(col);
  }
  std::vector<bool> peeled(rows.rows());
  while (!single.empty()) {
    const Index col = single.back();
    single.pop_back();
    for (ColumnMatrix::InnerIterator owner(columns, col); owner; ++owner) {
      if (peeled[owner.row()]) continue;
      peeled[owner.row()] = true;
      for (RowMatrix::InnerIterator it(rows, owner.row()); it; ++it) {
        if (--users[it.col()] == 1) single.push_back(it.col());
      }
    }
  }
  std::vector<Index> left;
  for (Index row = 0; row < rows.rows(); ++row) {
    if (!peeled[row]) left.push_back(row);
  }
  return left;
}

RowMatrix take_rows(const RowMatrix& rows, const std::vector<Index>& taken) {
  RowMatrix selection(std::ssize(taken), rows.rows());
  selection.reserve(Eigen::VectorXi::Ones(std::ssize(taken)));
  for (Index k = 0; k < std::ssize(taken); ++k) selection.insert(k, taken[k]) = 1;
  return selection * rows;
}

double gram_products(const RowMatrix& rows) {
  Vector users = Vector::Zero(rows.cols());
  for (Index k = 0; k < rows.nonZeros(); ++k) users[rows.innerIndexPtr()[k]] += 1;
  return users.squaredNorm();
}

struct Split {
  std::vector<Index> independent;
  std::vector<Index> suspect;
};

Split split_by_pivots(const RowMatrix& rows) {
  Split split;
  const std::vector<Index> core = peel(rows);
  if (core.empty()) return split;
  const RowMatrix core_rows = take_rows(rows, core);
  if (3 * gram_products(core_rows) > kLittleWork) return split;
  const UpperMatrix gram = gram_matrix(core_rows, kRidge);
  SparseCholesky cholesky(gram);
  if (cholesky.flops() > kLittleFlops || !cholesky.factor(gram)) return split;
  const Vector pivots = cholesky.pivots();
  for (Index k = 0; k < pivots.size(); ++k)
    (pivots[k] < kHalfDigits ? split.suspect : split.independent).push_back(core[k]);
  return split;
}

}  // namespace

void for_each_dependent_row(const RowMatrix& rows, const DependenceVisitor& visit) {
  const Split split = split_by_pivots(rows);
  if (split.suspect.empty()) return;
  const RowMatrix basis = take_rows(rows, split.independent);
  const UpperMatrix gram = gram_matrix(basis, kRidge);
  SparseCholesky cholesky(gram);
  if (!cholesky.factor(gram)) return;
  double flops = 0;
  for (const Index suspect : split.suspect) {
    flops += 8 * (cholesky.entries() + real(basis.nonZeros() + basis.cols()));
    if (flops > kLittleFlops) break;
    Vector residual = Eigen::VectorXd(rows.row(suspect).transpose());
    Vector weights = Vector::Zero(basis.rows());
    for (int pass = 0; pass < 2; ++pass) {
      const Vector change = cholesky.solve(basis * residual);
      weights += change;
      residual -= basis.transpose() * change;
    }
    if (residual.norm() <= kCancelled) visit(suspect, split.independent, weights);
  }
}

}  // namespace specbundle::sdp
