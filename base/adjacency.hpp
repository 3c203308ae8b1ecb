// The pattern of a sparse symmetric matrix as a graph.
#pragma once

#include <numeric>
#include <span>
#include <vector>

#include "base/sparse_cholesky.hpp"

namespace specbundle {

class Adjacency {
 public:
  /// Of the first `order` indices.
  Adjacency(const UpperMatrix& matrix, Index order) : starts_(order + 2) {
    const auto for_each_arc = [&](auto visit) {
      matrix.for_each([&](Index row, Index col, Index /*k*/) {
        if (row == col || col >= order) return;
        visit(row, col);
        visit(col, row);
      });
    };
    for_each_arc([&](Index from, Index /*to*/) { ++starts_[from + 2]; });
    std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
    heads_.resize(starts_.back());
    for_each_arc([&](Index from, Index to) { heads_[starts_[from + 1]++] = static_cast<int>(to); });
  }

  [[nodiscard]] std::span<const int> operator[](Index vertex) const {
    return std::span(heads_).subspan(starts_[vertex], starts_[vertex + 1] - starts_[vertex]);
  }

 private:
  std::vector<Index> starts_;
  std::vector<int> heads_;
};

}  // namespace specbundle
