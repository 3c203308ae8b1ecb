#include "sdp/interior_point/dense_cone.hpp"

#include <algorithm>

#include "base/entries.hpp"
#include "base/parallel.hpp"
#include "base/stop_scope.hpp"

namespace specbundle::sdp {

DenseCone::DenseCone(Index order, const Rows& rows, const Rows& probes) : order_(order) {
  for (const auto& [row, entries] : rows) rows_.push_back(row);
  std::ranges::stable_sort(rows_, {}, [&](Index row) { return rows.at(row).size(); });
  std::vector<Entry> all;
  std::vector<int> degree(order);
  std::vector<int> slot(order, -1);
  for (const Index row : rows_) {
    const std::vector<Entry>& entries = rows.at(row);
    all.insert(all.end(), entries.begin(), entries.end());
    starts_.push_back(std::ssize(all));
    covers_.push_back(cover_of(probes.at(row), degree, slot));
    widest_cover_ = std::max(widest_cover_, std::ssize(covers_.back().indices));
  }
  pair_of_ = number_places(all, order).of_entry;
  for (Index row = 0; row < std::ssize(rows_); ++row) {
    for (auto k = starts_[row]; k < starts_[row + 1]; ++k) {
      if (pair_of_[k] == std::ssize(pairs_)) pairs_.push_back({all[k].row, all[k].col});
      values_.push_back(all[k].value * multiplicity(all[k]) / 2);
    }
    pairs_until_.push_back(std::ssize(pairs_));
  }
}

// Each entry goes to its busier index, so a matrix that fills a few rows and columns gets a narrow cover.
DenseCone::Cover DenseCone::cover_of(std::span<const Entry> entries, std::vector<int>& degree, std::vector<int>& slot) {
  for (const Entry& entry : entries) {
    ++degree[entry.row];
    ++degree[entry.col];
  }
  Cover cover;
  for (const Entry& entry : entries) {
    const int hub = degree[entry.row] >= degree[entry.col] ? entry.row : entry.col;
    if (slot[hub] < 0) {
      slot[hub] = static_cast<int>(cover.indices.size());
      cover.indices.push_back(hub);
    }
    cover.entries.push_back({entry.row + entry.col - hub, slot[hub], entry.value * multiplicity(entry) / 2});
  }
  for (const Entry& entry : entries) {
    degree[entry.row] = degree[entry.col] = 0;
    slot[entry.row] = slot[entry.col] = -1;
  }
  return cover;
}

DenseCone::Rows DenseCone::entries() const {
  Rows result;
  for (Index row = 0; row < std::ssize(rows_); ++row) {
    for (auto k = starts_[row]; k < starts_[row + 1]; ++k)
      result[rows_[row]].push_back({pairs_[pair_of_[k]].row, pairs_[pair_of_[k]].col, values_[k]});
  }
  return result;
}

void DenseCone::apply(const Matrix& matrix, Vector& out) const {
  for (Index row = 0; row < std::ssize(rows_); ++row) {
    double sum = 0;
    for (auto k = starts_[row]; k < starts_[row + 1]; ++k) {
      const auto [i, j] = pairs_[pair_of_[k]];
      sum += values_[k] * (matrix(i, j) + matrix(j, i));
    }
    out[rows_[row]] += sum;
  }
}

Matrix DenseCone::adjoint(const Vector& dual) const {
  Vector sums = Vector::Zero(std::ssize(pairs_));
  for (Index row = 0; row < std::ssize(rows_); ++row) {
    for (auto k = starts_[row]; k < starts_[row + 1]; ++k) sums[pair_of_[k]] += dual[rows_[row]] * values_[k];
  }
  Matrix result = Matrix::Zero(order_, order_);
  for (Index p = 0; p < sums.size(); ++p) {
    result(pairs_[p].row, pairs_[p].col) += sums[p];
    result(pairs_[p].col, pairs_[p].row) += sums[p];
  }
  return result;
}

// G = X A Z^-1 = [X E, X B] [Z^-1 B, Z^-1 E]'. Writes G(i,j) + G(j,i) for the first `pairs` pairs, kLanes apart.
void DenseCone::tabulate(Index row, Index pairs, const Matrix& primal, const Matrix& slack_inverse, Matrix& left,
                         Matrix& right, Matrix& full, double* column) const {
  const Cover& cover = covers_[row];
  const Index width = std::ssize(cover.indices);
  for (Index k = 0; k < width; ++k) {
    left.col(k) = primal.col(cover.indices[k]);
    right.col(width + k) = slack_inverse.col(cover.indices[k]);
  }
  left.middleCols(width, width).setZero();
  right.leftCols(width).setZero();
  for (const Entry& entry : cover.entries) {
    double* const to_left = &left(0, width + entry.col);
    double* const to_right = &right(0, entry.col);
    kernels::combine(1.0, to_left, entry.value, &primal(0, entry.row), order_, to_left);
    kernels::combine(1.0, to_right, entry.value, &slack_inverse(0, entry.row), order_, to_right);
  }
  // A BLAS product does about 20 multiplications in the time of one that is gathered, but has a cost of its own.
  if (pairs * 2 * width > 300 + order_ * order_ * (width + 2) / 10 + pairs) {
    full.noalias() = left.leftCols(2 * width) * right.leftCols(2 * width).transpose();
    for (Index p = 0; p < pairs; ++p) {
      column[p * kernels::kLanes] = full(pairs_[p].row, pairs_[p].col) + full(pairs_[p].col, pairs_[p].row);
    }
    return;
  }
  for (Index k = 0; k < width; ++k) {
    const double *a = &left(0, k), *b = &right(0, k), *c = &left(0, width + k), *d = &right(0, width + k);
    for (Index p = 0; p < pairs; ++p) {
      const auto [i, j] = pairs_[p];
      const double sum = (a[i] * b[j] + a[j] * b[i]) + (c[i] * d[j] + c[j] * d[i]);
      column[p * kernels::kLanes] = k == 0 ? sum : column[p * kernels::kLanes] + sum;
    }
  }
}

// Takes kLanes rows at a time, so that their inner products with all sparser rows are one sparse-times-thin product.
void DenseCone::add_schur(const Matrix& primal, const Matrix& slack_inverse, const ElementTarget& target) const {
  constexpr Index kBatch = kernels::kLanes;
  const Index count = std::ssize(rows_);
  const Index tasks = count * std::ssize(values_) > 100 * parallel::kPiece ? ThreadScope::threads() : 1;
  std::atomic<Index> next = 0;
  parallel::for_each(tasks, [&](Index /*task*/) {
    Matrix left(order_, 2 * widest_cover_);
    Matrix right(order_, 2 * widest_cover_);
    Matrix full(order_, order_);
    kernels::Array<double> table(pairs_.size() * kBatch);
    kernels::Array<double> products(count * kBatch);
    for (Index first = 0; (first = next.fetch_add(kBatch)) < count;) {
      StopScope::poll();
      const Index end = std::min(first + kBatch, count);
      for (Index j = first; j < end; ++j)
        tabulate(j, pairs_until_[j], primal, slack_inverse, left, right, full, &table[j - first]);
      kernels::multiply<double>({starts_.data(), pair_of_.data(), values_.data(), end, 0}, table.data(), kBatch,
                                products.data());
      for (Index i = 0; i < end; ++i) {
        for (Index j = std::max(i, first); j < end; ++j) target.add(i, j, products[i * kBatch + j - first]);
      }
    }
  });
}

}  // namespace specbundle::sdp
