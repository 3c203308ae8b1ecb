// A multifrontal Cholesky factorisation for proofs. They never solve with L, so each supernode is dropped once it has
// been measured, which needs a fraction of the memory of a kept factor.
#pragma once

#include <optional>

#include "base/assembly_tree.hpp"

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

  AssemblyTree tree_;
  std::vector<std::int64_t> column_starts_;
  std::vector<Source> sources_;
};

}  // namespace specbundle
