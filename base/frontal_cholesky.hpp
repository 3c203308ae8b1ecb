// The multifrontal Cholesky factorisation (Duff and Reid), on CHOLMOD's symbolic analysis, for proofs only.
//
// A proof never solves with L, so each supernode is dropped once it has been measured. That needs a fraction of the
// memory of a kept factor, and separate branches of the elimination tree go to separate threads.
#pragma once

#include <optional>
#include <span>

#include "base/sparse_cholesky.hpp"

namespace specbundle {

class FrontalCholesky {
 public:
  FrontalCholesky(const UpperMatrix& pattern, Supernodes supernodes);

  /// The most entries that one thread holds at a time. Without small separators it can exceed those of L itself.
  static double peak_entries(const Supernodes& supernodes);

  /// Upper bounds, since supernodes hold some zeros.
  [[nodiscard]] SparseCholesky::Counts counts() const;
  /// Factors a matrix with the analysed pattern, and returns |L| |L'| weights. Nothing if a pivot is zero, or if more
  /// than `most_negatives` are negative.
  [[nodiscard]] std::optional<Vector> growth(const UpperMatrix& matrix, const Vector& weights,
                                             Index most_negatives = 0) const;

 private:
  class Run;

  /// An entry of the permuted lower triangle.
  struct Source {
    int row;
    std::int64_t value;  // its place in the matrix
  };

  [[nodiscard]] Index nodes() const { return std::ssize(nodes_.first_columns) - 1; }
  [[nodiscard]] Index width(Index node) const { return nodes_.first_columns[node + 1] - nodes_.first_columns[node]; }
  [[nodiscard]] std::span<const int> rows(Index node) const {
    return {nodes_.rows.begin() + nodes_.starts[node], nodes_.rows.begin() + nodes_.starts[node + 1]};
  }
  void sort_entries(const UpperMatrix& pattern);
  void link_nodes();

  Supernodes nodes_;
  std::vector<std::int64_t> column_starts_;
  std::vector<Source> sources_;
  std::vector<int> first_child_, next_sibling_;
  std::vector<double> branch_work_;  // of a node and all below it
  std::vector<int> branch_start_;    // its first node
  double work_ = 0;
};

}  // namespace specbundle
