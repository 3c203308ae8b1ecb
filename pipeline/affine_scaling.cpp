#include "pipeline/affine_scaling.hpp"

#include <Eigen/QR>
#include <Eigen/SparseCore>
#include <map>

#include "base/dense.hpp"
#include "base/entries.hpp"
#include "base/rounded.hpp"
#include "base/work.hpp"
#include "pipeline/row_misses.hpp"

namespace specbundle::pipeline {
namespace {

constexpr int kMostScalingSteps = 25;
constexpr int kMostRefinements = 30;
// Of one step, which then takes about a second.
constexpr double kMostScalingFlops = 3e10;
// Of each way to refine a step. Beyond this, the next step is the cheaper refinement.
constexpr double kMostRefiningFlops = kMostScalingFlops / 2;
// Of the way to the cone's boundary.
constexpr double kShareOfStep = 0.9;
// A step this short shows that the rows leave no such interior, and a miss of this share of the margins that they
// are met.
constexpr double kStalledStep = 0.02, kNegligibleMiss = 1e-2;

/// A matrix that is zero outside the blocks is one vector, block after block. A scalar is a block of its own.
struct Block {
  Index first_index, first_value, order;

  [[nodiscard]] Eigen::Map<Matrix> of(Vector& values) const { return {&values[first_value], order, order}; }
  [[nodiscard]] Eigen::Map<const Matrix> of(const Vector& values) const { return {&values[first_value], order, order}; }
};

class Layout {
 public:
  explicit Layout(const Problem& problem) {
    for (const Index size : problem.blocks) {
      for (Index count = size > 0 ? 1 : -size, order = std::max<Index>(size, 1); count > 0; --count) {
        blocks.push_back({std::ssize(owners_), std::exchange(values, values + order * order), order});
        owners_.insert(owners_.end(), order, std::ssize(blocks) - 1);
      }
    }
  }

  [[nodiscard]] const Block& block_of(Index index) const { return blocks[owners_[index]]; }

  /// For each block that the row has entries in, their places.
  [[nodiscard]] std::map<const Block*, std::vector<Index>> places_in(const Row& row) const {
    std::vector<bool> is_listed(owners_.size());
    std::map<const Block*, std::vector<Index>> used;
    for (const Entry& entry : row.matrix.entries) {
      for (const int index : {entry.row, entry.col}) {
        if (!is_listed[index]) used[&block_of(index)].push_back(index - block_of(index).first_index);
        is_listed[index] = true;
      }
    }
    return used;
  }

  [[nodiscard]] Vector diagonal_matrix(const Vector& diagonal) const {
    Vector matrix = Vector::Zero(values);
    for (const Block& block : blocks) block.of(matrix).diagonal() = diagonal.segment(block.first_index, block.order);
    return matrix;
  }

  [[nodiscard]] Vector symmetric_part(Vector matrix) const {
    for (const Block& block : blocks) block.of(matrix) = (block.of(matrix) + block.of(matrix).transpose()).eval() / 2;
    return matrix;
  }

  /// L M L', or L'M L.
  [[nodiscard]] Vector between(const Vector& root, Vector middle, bool is_transposed = false) const {
    Matrix half;
    for (const Block& block : blocks) {
      const auto multiply = [&](const auto& left) {
        half.noalias() = left * block.of(middle);
        block.of(middle).noalias() = half * left.transpose();
      };
      is_transposed ? multiply(block.of(root).transpose()) : multiply(block.of(root));
    }
    return middle;
  }

  [[nodiscard]] double flops_of_between() const {
    double flops = 0;
    for (const Block& block : blocks) flops += 4 * std::pow(block.order, 3) + 100;
    return flops;
  }

  std::vector<Block> blocks;
  Index values = 0;

 private:
  std::vector<Index> owners_;  // for each index, its block
};

struct Change {
  Vector values;
  bool is_refined = true;
};

/// The rows as a linear map of such matrices, with the shortest first.
class RowMap {
 public:
  RowMap(const Problem& problem, const Layout& layout, const Vector& margins)
      : layout_(layout), matrix_(problem.rows.size(), layout.values), sizes_(matrix_.rows()) {
    for (const Row& row : problem.rows) rows_.push_back(&row);
    std::ranges::stable_sort(rows_, {}, [](const Row* row) { return row->matrix.entries.size(); });
    std::vector<Eigen::Triplet<double>> triplets;
    for (Index k = 0; k < matrix_.rows(); ++k) {
      for (const Entry& entry : rows_[k]->matrix.entries) {
        const Block& block = layout.block_of(entry.row);
        const Index i = entry.row - block.first_index, j = entry.col - block.first_index;
        triplets.emplace_back(k, block.first_value + j * block.order + i, multiplicity(entry) * entry.value);
      }
      sizes_[k] = squared_length(*rows_[k], margins);
    }
    matrix_.setFromTriplets(triplets.begin(), triplets.end());
  }

  [[nodiscard]] Vector residuals(const Vector& point) const {
    return Vector::NullaryExpr(matrix_.rows(), [&](Index k) { return rows_[k]->rhs; }) - matrix_ * point;
  }

  [[nodiscard]] double miss(const Vector& residuals) const { return miss_of(residuals, sizes_); }

  /// Of the matrix <A_k, Y A_l Y>. Where that is singular, or seems so by rounding, its diagonal gets a little more.
  [[nodiscard]] std::optional<Matrix> schur_factor(const Vector& point) const {
    Matrix schur = Matrix::Zero(matrix_.rows(), matrix_.rows());
    Vector image = Vector::Zero(layout_.values);  // at first Y A_k, and then Y A_k Y
    for (Index k = 0; k < matrix_.rows(); ++k) {
      for (const auto& [i, j, value] : rows_[k]->matrix.entries) {
        const Block& block = layout_.block_of(i);
        const Index one = i - block.first_index, other = j - block.first_index;
        block.of(image).col(other) += value * block.of(point).col(one);
        if (i != j) block.of(image).col(one) += value * block.of(point).col(other);
      }
      const auto used = layout_.places_in(*rows_[k]);
      for (const auto& [block, places] : used) {
        const auto every = Eigen::seqN(0, block->order);
        const Matrix left = block->of(image)(every, places), right = block->of(point)(every, places);
        block->of(image).noalias() = left * right.transpose();
      }
      schur.row(k).head(k + 1) = matrix_.topRows(k + 1) * image;  // Of each pair, the shorter row is multiplied out.
      for (const auto& [block, places] : used) block->of(image).setZero();
      if (!(schur(k, k) > 0)) schur(k, k) = 1;
    }
    for (const double ridge : {0.0, 1e-15, 1e-13, 1e-10}) {
      Matrix factor = schur;
      factor.diagonal() *= 1 + ridge;
      if (dense::cholesky(factor)) return factor;
    }
    return {};
  }

  /// The least W with <A_k, L W L'> = residuals[k]. Craig's (1955) conjugate gradients win back the digits that the
  /// Schur matrix of L L' loses. Where they fail, QR takes over, or else the iterate that misses least.
  [[nodiscard]] Change least_change(const Vector& root, const Matrix& factor, const Vector& wanted) const {
    Vector change = Vector::Zero(layout_.values), direction = change, best = change, residuals = wanted;
    if (miss(wanted) < kNegligibleMiss) return {change};
    double last = 1, least_miss = kInfinity;
    const double most = std::clamp<double>(kMostRefiningFlops / (2 * layout_.flops_of_between()), 1, kMostRefinements);
    for (int count = 1; count <= most; ++count) {
      const Vector multipliers = dense::cholesky_solve(factor, residuals);
      const double square = multipliers.dot(residuals);
      direction = scaled_sum(root, multipliers) + square / last * direction;
      last = square;
      const double length = square / direction.squaredNorm();
      change += length * direction;
      residuals -= length * (matrix_ * layout_.between(root, direction));
      const double own = miss(residuals);
      if (own < kNegligibleMiss) return {change};
      if (count == 1 || own < least_miss) std::tie(best, least_miss) = std::tie(change, own);
    }
    return affords_qr() ? Change{least_change_by_qr(root, wanted)} : Change{best, false};
  }

 private:
  /// L'A*(w) L
  [[nodiscard]] Vector scaled_sum(const Vector& root, const Vector& multipliers) const {
    return layout_.between(root, layout_.symmetric_part(matrix_.transpose() * multipliers), true);
  }

  [[nodiscard]] bool affords_qr() const {
    const double rows = real(matrix_.rows());
    return 2 * rows * rows * (real(layout_.values) + rows) + rows * layout_.flops_of_between() < kMostRefiningFlops;
  }

  /// It forms no multipliers, whose sum cancels. A small multiple of I below the matrix allows for dependent rows.
  [[nodiscard]] Vector least_change_by_qr(const Vector& root, const Vector& residuals) const {
    constexpr double kRidge = 1e-14;
    const Index rows = residuals.size(), values = layout_.values;
    Matrix columns = Matrix::Zero(values + rows, rows);
    for (Index k = 0; k < rows; ++k) {
      columns.col(k).head(values) = scaled_sum(root, Vector::Unit(rows, k));
      columns(values + k, k) = columns.col(k).isZero(0) ? 1 : kRidge * columns.col(k).norm();
    }
    const Eigen::HouseholderQR<Eigen::Ref<Matrix>> qr(columns);
    Vector least = Vector::Zero(columns.rows());
    least.head(rows) = columns.topRows(rows).triangularView<Eigen::Upper>().transpose().solve(residuals);
    least.applyOnTheLeft(qr.householderQ());
    return layout_.symmetric_part(least.head(values));
  }

  const Layout& layout_;
  std::vector<const Row*> rows_;
  Eigen::SparseMatrix<double, Eigen::RowMajor> matrix_;
  Vector sizes_;  // the rows' squared lengths, in the scale of the margins
};

/// Of R R' + Diag(room), with rows of zeros where there is no room.
std::optional<Vector> first_root(const Layout& layout, const Factor& start, const Vector& room) {
  Vector root(layout.values);
  for (const Block& block : layout.blocks) {
    const Vector own = room.segment(block.first_index, block.order);
    Matrix point = dense::lower_outer(start.middleRows(block.first_index, block.order));
    point.diagonal() = (1 + kCancelled) * point.diagonal().array() + (own.array() > 0).select(own.array(), 1);
    if (!dense::cholesky(point)) return {};
    block.of(root) = own.cwiseSign().asDiagonal() * Matrix(point.triangularView<Eigen::Lower>());
  }
  return root;
}

/// From L L' to L (I + t W) L'. Returns the length t, or 0 if the step fails.
double take_step(const Layout& layout, const Vector& change, Vector& root) {
  double lowest = -kShareOfStep;
  for (const Block& block : layout.blocks) {
    if (block.of(change).norm() > -lowest) lowest = std::min(lowest, dense::eigenvalues(block.of(change)).minCoeff());
  }
  const double length = kShareOfStep / -lowest;
  for (const Block& block : layout.blocks) {
    Matrix step = Matrix::Identity(block.order, block.order) + length * block.of(change);
    if (!dense::cholesky(step)) return 0;
    block.of(root) = dense::product(block.of(root), step.triangularView<Eigen::Lower>());
  }
  return length;
}

}  // namespace

double flops_of_affine_scaling(const Problem& problem) {
  const double rows = real(std::ssize(problem.rows));
  double flops = std::pow(rows, 3) / 3 + 10 * rows * real(order(problem)), entries = 2 * rows * rows;
  for (const Index size : problem.blocks) {
    flops += size > 0 ? 10 * std::pow(size, 3) : -1e4 * real(size);
    entries += size > 0 ? 8 * std::pow(size, 2) : 0;
  }
  if (8 * entries > kSpareBytes || flops > kMostScalingFlops) return kInfinity;
  const Layout layout(problem);
  for (const Row& row : problem.rows) {
    flops += 10 * rows * real(std::ssize(row.matrix.entries));
    for (const auto& [block, places] : layout.places_in(row))
      flops += 2 * std::pow(block->order, 2) * real(std::ssize(places) + 10);
  }
  return flops > kMostScalingFlops ? kInfinity : flops;
}

void scale_affinely(const Problem& problem, const Factor& start, const Vector& room, const Vector& margins,
                    const Budget& budget, const std::function<bool(Factor)>& accepts) {
  const Layout layout(problem);
  std::optional<Vector> root = first_root(layout, start, room);
  if (!root) return;
  const RowMap rows(problem, layout, margins);
  const Vector identity = layout.diagonal_matrix(Vector::Ones(room.size()));
  double offered = kInfinity;  // the size of W at the last offer
  for (int count = 0; count < kMostScalingSteps && !budget.must_stop(); ++count) {
    const Vector point = layout.between(*root, identity);
    const Vector residuals = rows.residuals(point + layout.diagonal_matrix(margins));
    if (offered < kInfinity && rows.miss(residuals) < kNegligibleMiss) return;
    const std::optional<Matrix> schur = rows.schur_factor(point);
    if (!schur) return;
    const auto [change, is_refined] = rows.least_change(*root, *schur, residuals);
    const double size = change.norm(), length = std::isfinite(size) ? take_step(layout, change, *root) : 0;
    if (length < kStalledStep) return;
    // A rough step errs in proportion to its size, and a proof that fails costs as much as another step.
    if (length < 1 || size > (is_refined ? offered : std::min(offered, 1.0)) / 2) continue;
    offered = size;
    Factor factor = Factor::Zero(start.rows(), std::max<Index>(std::ranges::max(problem.blocks), 1));
    for (const Block& block : layout.blocks)
      factor.block(block.first_index, 0, block.order, block.order) = block.of(*root);
    if (accepts(std::move(factor))) return;
  }
}

}  // namespace specbundle::pipeline
