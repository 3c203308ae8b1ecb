#include "pipeline/affine_scaling.hpp"

#include <Eigen/QR>
#include <map>
#include <numbers>

#include "base/dense.hpp"
#include "base/entries.hpp"
#include "base/rounded.hpp"
#include "base/work.hpp"

namespace specbundle::pipeline {
namespace {

constexpr int kMostScalingSteps = 25;
// Of one step, which then takes about a second.
constexpr double kMostScalingFlops = 3e10;
// Of the way to the cone's boundary.
constexpr double kShareOfStep = 0.9;
// A step this short shows that the rows leave no such interior, and a change this small that they are met.
constexpr double kStalledStep = 0.02, kNegligibleChange = 0.01;

/// A matrix that is zero outside the blocks. A scalar is a block of its own.
class BlockMatrix {
 public:
  explicit BlockMatrix(const Problem& problem) {
    for (const Index size : problem.blocks) {
      for (Index k = 0; k < std::abs(size); ++k) {
        if (k == 0 || size < 0) blocks.emplace_back(Matrix::Zero(std::max<Index>(size, 1), std::max<Index>(size, 1)));
        places.emplace_back(std::ssize(blocks) - 1, size > 0 ? k : 0);
      }
    }
  }

  /// The two must be in one block.
  double& at(Index i, Index j) { return blocks[places[i].first](places[i].second, places[j].second); }

  void add(double weight, const Row& row) {
    for (const auto& [i, j, value] : row.matrix.entries) {
      at(i, j) += weight * value;
      if (i != j) at(j, i) += weight * value;
    }
  }

  double product_with(const Row& row) {
    double sum = 0;
    for (const Entry& entry : row.matrix.entries) sum += multiplicity(entry) * entry.value * at(entry.row, entry.col);
    return sum;
  }

  std::vector<Matrix> blocks;
  std::vector<std::pair<Index, Index>> places;  ///< for each index, its block and its place in that
};

/// For each block that the row has entries in, their places.
std::map<Index, std::vector<Index>> places_in(const Row& row, const BlockMatrix& shape) {
  std::vector<bool> is_used(shape.places.size());
  for (const Entry& entry : row.matrix.entries) is_used[entry.row] = is_used[entry.col] = true;
  std::map<Index, std::vector<Index>> used;
  for (std::size_t index = 0; index < is_used.size(); ++index) {
    if (is_used[index]) used[shape.places[index].first].push_back(shape.places[index].second);
  }
  return used;
}

/// The w with <A_k, Y A*(w) Y> = residuals[k]. Nothing if that system is too near to a singular one.
std::optional<Vector> multipliers_for(const Problem& problem, const BlockMatrix& point, const Vector& residuals) {
  Matrix schur = Matrix::Zero(residuals.size(), residuals.size());
  BlockMatrix image(problem);  // at first Y A_k, and then Y A_k Y
  for (Index k = 0; const Row& row : problem.rows) {
    for (const auto& [i, j, value] : row.matrix.entries) {
      const Index block = point.places[i].first, one = point.places[i].second, other = point.places[j].second;
      image.blocks[block].col(other) += value * point.blocks[block].col(one);
      if (i != j) image.blocks[block].col(one) += value * point.blocks[block].col(other);
    }
    const auto used = places_in(row, point);
    for (const auto& [block, places] : used) {
      const auto every = Eigen::seqN(0, point.blocks[block].rows());
      image.blocks[block] = dense::product(image.blocks[block](every, places), point.blocks[block](places, every));
    }
    for (Index l = 0; l < schur.rows(); ++l) {  // Of each pair, the row with fewer entries is multiplied out.
      if (std::pair(problem.rows[l].matrix.entries.size(), l) <= std::pair(row.matrix.entries.size(), k))
        schur(std::max(k, l), std::min(k, l)) = image.product_with(problem.rows[l]);
    }
    for (const auto& [block, places] : used) image.blocks[block].setZero();
    if (!(schur(k, k) > 0)) schur(k, k) = 1;
    ++k;
  }
  for (const double ridge : {0.0, 1e-15, 1e-13, 1e-10}) {
    Matrix factor = schur;
    factor.diagonal() *= 1 + ridge;
    if (dense::cholesky(factor)) return dense::cholesky_solve(factor, residuals);
  }
  return {};
}

/// Each block M becomes L'M L.
void transform(const BlockMatrix& root, BlockMatrix& matrix) {
  for (Index k = 0; const Matrix& block : root.blocks) {
    Matrix& own = matrix.blocks[k++];
    if (!own.isZero(0)) own = dense::product(block.transpose(), dense::product(own, block));
  }
}

/// The least W with <L'A_k L, W> = residuals[k], by the normal equations.
std::optional<BlockMatrix> least_change(const Problem& problem, const BlockMatrix& root, const BlockMatrix& point,
                                        const Vector& residuals) {
  const std::optional<Vector> multipliers = multipliers_for(problem, point, residuals);
  if (!multipliers) return {};
  BlockMatrix change(problem);
  for (Index k = 0; const Row& row : problem.rows) change.add((*multipliers)[k++], row);
  transform(root, change);
  return change;
}

double triangle_entries(const BlockMatrix& matrix) {
  double count = 0;
  for (const Matrix& block : matrix.blocks) count += real(block.size() + block.rows()) / 2;
  return count;
}

/// The same by QR, which loses half as many digits. A small multiple of I below the matrix allows for dependent rows.
BlockMatrix least_change_by_qr(const Problem& problem, const BlockMatrix& root, const Vector& residuals) {
  constexpr double kRidge = 1e-14;
  const auto for_each_entry = [](BlockMatrix& matrix, auto visit) {
    for (Index place = 0; Matrix & block : matrix.blocks) {
      for (Index j = 0; j < block.cols(); ++j) {
        for (Index i = j; i < block.rows(); ++i)
          visit(place++, i == j ? 1 : std::numbers::sqrt2, block(i, j), block(j, i));
      }
    }
  };
  const Index rows = residuals.size(), entries = std::lround(triangle_entries(root));
  Matrix columns = Matrix::Zero(entries + rows, rows);
  BlockMatrix own(problem);
  for (Index k = 0; k < rows; ++k) {
    own.add(1, problem.rows[k]);
    transform(root, own);
    for_each_entry(own, [&](Index place, double weight, double& entry, double& mirror) {
      columns(place, k) = weight * entry;
      entry = mirror = 0;
    });
    columns(entries + k, k) = columns.col(k).isZero(0) ? 1 : kRidge * columns.col(k).norm();
  }
  const Eigen::HouseholderQR<Eigen::Ref<Matrix>> qr(columns);
  Vector least = Vector::Zero(columns.rows());
  least.head(rows) = columns.topRows(rows).triangularView<Eigen::Upper>().transpose().solve(residuals);
  least.applyOnTheLeft(qr.householderQ());
  for_each_entry(
      own, [&](Index place, double weight, double& entry, double& mirror) { entry = mirror = least[place] / weight; });
  return own;
}

bool affords_qr(const Problem& problem, const BlockMatrix& root) {
  const double rows = real(std::ssize(problem.rows));
  double flops = 2 * rows * rows * (triangle_entries(root) + rows);
  for (const Matrix& block : root.blocks) flops += rows * (4 * std::pow(block.rows(), 3) + 100);
  return flops < kMostScalingFlops / 2;
}

/// W for the step from Y = L L'.
std::optional<BlockMatrix> change_from(const Problem& problem, const BlockMatrix& root, const Vector& margins,
                                       bool by_qr) {
  BlockMatrix point = root;
  for (Matrix& block : point.blocks) block = dense::product(block, block.transpose());
  Vector residuals(problem.rows.size());
  for (Index k = 0; const Row& row : problem.rows) {
    double& residual = residuals[k++] = row.rhs - point.product_with(row);
    for (const auto& [i, j, value] : row.matrix.entries) residual -= i == j ? value * margins[i] : 0;
  }
  return by_qr ? least_change_by_qr(problem, root, residuals) : least_change(problem, root, point, residuals);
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
  const BlockMatrix shape(problem);
  for (const Row& row : problem.rows) {
    flops += 10 * rows * real(std::ssize(row.matrix.entries));
    for (const auto& [block, places] : places_in(row, shape))
      flops += 2 * real(shape.blocks[block].size()) * real(std::ssize(places) + 10);
  }
  return flops > kMostScalingFlops ? kInfinity : flops;
}

// A step of length t leads from L L' to L (I + t W) L'.
void scale_affinely(const Problem& problem, const Factor& start, const Vector& room, const Vector& margins,
                    const Budget& budget, const std::function<bool(Factor)>& accepts) {
  BlockMatrix root(problem);
  for (Index first = 0; Matrix & block : root.blocks) {
    const Vector own = room.segment(first, block.rows());
    block = dense::lower_outer(start.middleRows(first, block.rows()));
    block.diagonal() = (1 + kCancelled) * block.diagonal().array() + (own.array() > 0).select(own.array(), 1);
    if (!dense::cholesky(block)) return;
    block = (own.array() > 0).cast<double>().matrix().asDiagonal() * Matrix(block.triangularView<Eigen::Lower>());
    first += block.rows();
  }
  double offered = 1;  // the size of W at the last offer
  bool by_qr = false;
  for (int count = 0; count < kMostScalingSteps && offered >= kNegligibleChange && !budget.must_stop(); ++count) {
    const std::optional<BlockMatrix> change = change_from(problem, root, margins, by_qr);
    if (!change) return;
    double length = 1, size = 0;
    for (const Matrix& block : change->blocks) size = std::hypot(size, block.norm());
    if (!std::isfinite(size)) return;
    for (const Matrix& block : change->blocks) {
      if (block.norm() > kShareOfStep)
        length = std::min(length, kShareOfStep / std::max(kShareOfStep, -dense::eigenvalues(block).minCoeff()));
    }
    for (Index k = 0; Matrix & block : root.blocks) {
      Matrix step = Matrix::Identity(block.rows(), block.rows()) + length * change->blocks[k++];
      if (length < kStalledStep || !dense::cholesky(step)) return;
      block = dense::product(block, step.triangularView<Eigen::Lower>());
    }
    if (size > offered / 2) continue;
    offered = size;
    Factor factor = Factor::Zero(start.rows(), std::max<Index>(std::ranges::max(problem.blocks), 1));
    for (Index first = 0; const Matrix& block : root.blocks)
      factor.block(std::exchange(first, first + block.rows()), 0, block.rows(), block.rows()) = block;
    if (accepts(std::move(factor))) return;
    if (!by_qr && (by_qr = affords_qr(problem, root))) offered = 1;
  }
}

}  // namespace specbundle::pipeline
