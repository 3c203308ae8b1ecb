// L S L' for a sparse matrix [P, A'; A, -H] with P and H definite. Its pivots have known signs in any order (Vanderbei,
// 1995), so the ordering is chosen once, for sparsity. CHOLMOD gives that, but has no supernodal factorisation with
// signs.
#pragma once

#include "base/sparse_cholesky.hpp"

namespace specbundle {

class QuasiDefinite {
 public:
  /// `signs` has 1 or -1 for each index. A large analysis throws Stopped when a StopScope is due.
  QuasiDefinite(const UpperMatrix& pattern, const Vector& signs);

  [[nodiscard]] double flops() const { return flops_; }
  [[nodiscard]] double entries() const { return entries_; }

  /// Of that pattern. A pivot that rounding has spoilt is replaced, so
  /// refine the solutions. It throws Stopped when a StopScope is due.
  void factor(const UpperMatrix& matrix);
  [[nodiscard]] Vector solve(const Vector& rhs) const;

 private:
  using Panel = Eigen::Map<Matrix>;

  [[nodiscard]] int count() const { return static_cast<int>(nodes_.first_columns.size()) - 1; }
  [[nodiscard]] Index width(int node) const { return nodes_.first_columns[node + 1] - nodes_.first_columns[node]; }
  [[nodiscard]] std::span<const int> rows(int node) const;
  Panel panel(int node) { return {&values_[offsets_[node]], std::ssize(rows(node)), width(node)}; }
  void find_places(const UpperMatrix& matrix);
  /// From the rows of `source` that start at `first`. Returns the first of them that lies beyond the target's columns.
  Index update(int target, int source, Index first);
  /// Applies the columns that update() has gathered.
  void flush(int target);
  void factor_narrow(int node, Index first, Index end);
  void factor_columns(int node, Index first, Index end, Index block);

  Supernodes nodes_;
  double flops_ = 0, entries_ = 0;
  Vector signs_, diagonal_, inverses_;  // in the order of elimination. The last are those of L's diagonal.
  std::vector<int> node_of_, place_in_target_;
  std::vector<Index> offsets_, places_;  // in values_: of each panel, and of each entry of the matrix
  Vector values_, scratch_;
  // Narrow sources with most of the target's rows are gathered, in its rows, for one product.
  Matrix gathered_;
  std::vector<double> gathered_signs_;
};

/// Keeps the analysis for as long as the pattern and the signs stay the same.
class KeptFactor {
 public:
  QuasiDefinite& for_pattern(const UpperMatrix& pattern, const Vector& signs);

 private:
  std::vector<std::int64_t> starts_;
  std::vector<int> rows_;
  Vector signs_;
  std::optional<QuasiDefinite> factor_;
};

}  // namespace specbundle
