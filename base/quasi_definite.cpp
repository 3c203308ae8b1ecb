#include "base/quasi_definite.hpp"

#include <algorithm>
#include <cmath>

#include "base/rounded.hpp"
#include "base/stop_scope.hpp"

namespace specbundle {
namespace {

constexpr Index kWideBlock = 96;
constexpr Index kNarrowBlock = 8;
constexpr Index kLeastBlasWidth = 24;
constexpr Index kLeastBlasProduct = 2000;  // multiplications

}  // namespace

QuasiDefinite::QuasiDefinite(const UpperMatrix& pattern, const Vector& signs) {
  const SparseCholesky analysis(pattern, 0, SparseCholesky::Form::supernodal);
  nodes_ = analysis.supernodes().value();
  flops_ = analysis.flops();
  entries_ = analysis.entries();
  signs_ = signs(nodes_.permutation);
  offsets_ = {0};
  for (int node = 0; node < count(); ++node) {
    node_of_.insert(node_of_.end(), width(node), node);
    offsets_.push_back(offsets_.back() + width(node) * std::ssize(rows(node)));
  }
}

std::span<const int> QuasiDefinite::rows(int node) const {
  return std::span(nodes_.rows).subspan(nodes_.starts[node], nodes_.starts[node + 1] - nodes_.starts[node]);
}

void QuasiDefinite::find_places(const UpperMatrix& matrix) {
  std::vector<int> position(matrix.order());
  for (int k = 0; const int index : nodes_.permutation) position[index] = k++;
  place_in_target_.resize(matrix.order());
  places_.resize(matrix.values.size());
  matrix.for_each([&](Index one, Index other, Index k) {
    const auto [col, row] = std::minmax(position[one], position[other]);
    const int node = node_of_[col], first = nodes_.first_columns[node];
    const std::span<const int> own = rows(node);
    const Index place = row - first < width(node) ? row - first : std::ranges::lower_bound(own, row) - own.begin();
    places_[k] = offsets_[node] + (col - first) * std::ssize(own) + place;
  });
}

Index QuasiDefinite::update(int target, int source, Index first) {
  const std::span<const int> own = rows(source).subspan(first);
  const Index height = std::ssize(own), depth = width(source);
  const Index cols = std::ranges::lower_bound(own, nodes_.first_columns[target + 1]) - own.begin();
  const Index target_height = std::ssize(rows(target));
  if (depth < kLeastBlasWidth && width(target) >= kLeastBlasWidth &&
      4 * height * cols >= target_height * width(target)) {
    gathered_.resize(target_height, kWideBlock);
    for (Index k = 0; k < depth; ++k) {
      auto column = gathered_.col(std::ssize(gathered_signs_));
      column.setZero();
      for (const double* value = &panel(source)(first, k); const int row : own)
        column[place_in_target_[row]] = *value++;
      gathered_signs_.push_back(signs_[nodes_.first_columns[source] + k]);
      if (std::ssize(gathered_signs_) == kWideBlock) flush(target);
    }
    return first + cols;
  }
  if (scratch_.size() < height * cols) scratch_.resize(2 * height * cols);
  Panel product(scratch_.data(), height, cols), into = panel(target);
  const auto from = panel(source).bottomRows(height);
  const auto signs = signs_.segment(nodes_.first_columns[source], depth);
  const bool is_large = depth > 2 && height * cols * depth > kLeastBlasProduct;
  if (is_large) product.noalias() = from * Matrix(signs.asDiagonal() * from.topRows(cols).transpose());
  for (Index col = 0; col < cols; ++col) {
    double* const sums = &product(0, col);
    if (!is_large) std::fill(sums + col, sums + height, 0);
    for (Index k = 0; k < depth && !is_large; ++k) {
      const double* const column = from.data() + k * from.outerStride();
      const double factor = signs[k] * column[col];
      for (Index row = col; row < height && factor != 0; ++row) sums[row] += factor * column[row];
    }
    double* const column = &into(0, own[col] - nodes_.first_columns[target]);
    for (Index row = col; row < height; ++row) column[place_in_target_[own[row]]] -= sums[row];
  }
  return first + cols;
}

void QuasiDefinite::flush(int target) {
  const Index count = std::ssize(gathered_signs_);
  for (Index col = 0; col < width(target) && count > 0; col += kWideBlock) {
    const auto from = gathered_.bottomLeftCorner(gathered_.rows() - col, count);
    const Index cols = std::min(kWideBlock, width(target) - col);
    panel(target).block(col, col, from.rows(), cols).noalias() -=
        from * Matrix(Vector::Map(gathered_signs_.data(), count).asDiagonal() * from.topRows(cols).transpose());
  }
  gathered_signs_.clear();
}

void QuasiDefinite::factor_narrow(int node, Index first, Index end) {
  const Index corner = nodes_.first_columns[node], height = std::ssize(rows(node));
  for (Index col = first; col < end; ++col) {
    double* const column = &values_[offsets_[node] + col * height];
    for (Index k = first; k < col; ++k) {
      const double* const earlier = column - (col - k) * height;
      const double factor = signs_[corner + k] * earlier[col];
      for (Index row = col; row < height; ++row) column[row] -= factor * earlier[row];
    }
    const double size = std::abs(diagonal_[corner + col]), sign = signs_[corner + col];
    if (!(sign * column[col] > 8 * kUnitRoundoff * size))
      column[col] = sign * (kHalfDigits * (1 + size) + std::abs(column[col]));
    const double inverse = inverses_[corner + col] = 1 / std::sqrt(sign * column[col]);
    for (Index row = col; row < height; ++row) column[row] *= sign * inverse;
  }
}

// Left-looking, in blocks. The columns before `first` have been applied.
void QuasiDefinite::factor_columns(int node, Index first, Index end, Index block) {
  if (end - first <= kNarrowBlock) return factor_narrow(node, first, end);
  Panel own = panel(node);
  for (Index col = first; col < end; col += block) {
    const Index height = own.rows() - col, cols = std::min(block, end - col);
    if (col > first) {
      if (block == kWideBlock) StopScope::poll();
      const auto left = own.block(col, first, height, col - first);
      own.block(col, col, height, cols).noalias() -=
          left * Matrix(signs_.segment(nodes_.first_columns[node] + first, col - first).asDiagonal() *
                        left.topRows(cols).transpose());
    }
    factor_columns(node, col, col + cols, kNarrowBlock);
  }
}

void QuasiDefinite::factor(const UpperMatrix& matrix) {
  if (places_.empty()) find_places(matrix);
  values_.setZero(offsets_.back());
  for (std::size_t k = 0; k < places_.size(); ++k) values_[places_[k]] = matrix.values[k];
  diagonal_.resize(matrix.order());
  inverses_.resize(matrix.order());
  // Each finished node waits in the list of the next one that it updates.
  std::vector<int> heads(count(), -1), links(count());
  std::vector<Index> next_rows(count());
  const auto pass_on = [&](int node, Index row) {
    next_rows[node] = row;
    if (row < std::ssize(rows(node))) links[node] = std::exchange(heads[node_of_[rows(node)[row]]], node);
  };
  for (int node = 0; node < count(); ++node) {
    for (Index col = 0, index = nodes_.first_columns[node]; col < width(node); ++col, ++index)
      diagonal_[index] = panel(node)(col, col);
    if (heads[node] >= 0) {
      for (int place = 0; const int row : rows(node)) place_in_target_[row] = place++;
    }
    for (int source = heads[node]; source >= 0;) {
      const int done = std::exchange(source, links[source]);
      pass_on(done, update(node, done, next_rows[done]));
    }
    flush(node);
    factor_columns(node, 0, width(node), kWideBlock);
    pass_on(node, width(node));
  }
}

Vector QuasiDefinite::solve(const Vector& rhs) const {
  Vector x = rhs(nodes_.permutation);
  for (int node = 0; node < count(); ++node) {
    const std::span<const int> own = rows(node);
    const Index height = std::ssize(own), cols = width(node);
    const double* column = &values_[offsets_[node]];
    if (cols >= kLeastBlasWidth) {
      const Eigen::Map<const Matrix> whole(column, height, cols);
      whole.topRows(cols).triangularView<Eigen::Lower>().solveInPlace(x.segment(own[0], cols));
      x(own.subspan(cols)) -= (whole.bottomRows(height - cols) * x.segment(own[0], cols)).eval();
      continue;
    }
    for (Index col = 0; col < cols; ++col, column += height) {
      const double value = x[own[col]] *= inverses_[own[col]];
      for (Index row = col + 1; row < height; ++row) x[own[row]] -= value * column[row];
    }
  }
  x.array() *= signs_.array();
  for (int node = count() - 1; node >= 0; --node) {
    const std::span<const int> own = rows(node);
    const Index height = std::ssize(own), cols = width(node);
    const double* const first = &values_[offsets_[node]];
    if (cols >= kLeastBlasWidth) {
      const Eigen::Map<const Matrix> whole(first, height, cols);
      x.segment(own[0], cols) -= whole.bottomRows(height - cols).transpose() * Vector(x(own.subspan(cols)));
      whole.topRows(cols).transpose().triangularView<Eigen::Upper>().solveInPlace(x.segment(own[0], cols));
      continue;
    }
    for (Index col = cols - 1; col >= 0; --col) {
      const double* const column = first + col * height;
      double sum = x[own[col]];
      for (Index row = height - 1; row > col; --row) sum -= column[row] * x[own[row]];
      x[own[col]] = sum * inverses_[own[col]];
    }
  }
  Vector result(x.size());
  result(nodes_.permutation) = x;
  return result;
}

QuasiDefinite& KeptFactor::for_pattern(const UpperMatrix& pattern, const Vector& signs) {
  if (factor_ && pattern.starts == starts_ && std::ranges::equal(pattern.rows, rows_) && signs == signs_)
    return *factor_;
  starts_ = pattern.starts;
  rows_.assign(pattern.rows.begin(), pattern.rows.end());
  signs_ = signs;
  return factor_.emplace(pattern, signs);
}

}  // namespace specbundle
