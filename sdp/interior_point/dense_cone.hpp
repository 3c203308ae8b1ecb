// The rows' data on one dense block, and its share of the Schur complement.
#pragma once

#include <map>

#include "base/element_cholesky.hpp"
#include "base/kernels.hpp"
#include "sdp/presolve/reduced.hpp"

namespace specbundle::sdp {

class DenseCone {
 public:
  /// Entries are numbered within the block, and merged.
  using Rows = std::map<Index, std::vector<Entry>>;

  DenseCone(Index order, const Rows& rows) : DenseCone(order, rows, rows) {}
  /// Each of `probes` gives the same products in add_schur() as its row, and may be sparser.
  DenseCone(Index order, const Rows& rows, const Rows& probes);

  [[nodiscard]] const std::vector<Index>& rows() const { return rows_; }
  /// With the diagonal halved, so that each entry counts at both of its places.
  [[nodiscard]] Rows entries() const;

  /// out += A(matrix), for a matrix that need not be symmetric.
  void apply(const Matrix& matrix, Vector& out) const;
  [[nodiscard]] Matrix adjoint(const Vector& dual) const;
  /// Adds <A_i, X A_j Z^-1> for all pairs of rows.
  void add_schur(const Matrix& primal, const Matrix& slack_inverse, const ElementTarget& target) const;

  /// A row as E B' + B E', where E holds few columns of I. Entry::col is the column of E and B, Entry::row B's row.
  struct Cover {
    std::vector<int> indices;
    std::vector<Entry> entries;
  };

  /// `degree` holds 0 and `slot` holds -1 for each index, before and after.
  static Cover cover_of(std::span<const Entry> entries, std::vector<int>& degree, std::vector<int>& slot);

 private:
  void tabulate(Index row, Index pairs, const Matrix& primal, const Matrix& slack_inverse, Matrix& left, Matrix& right,
                Matrix& full, double* column) const;

  Index order_;
  std::vector<Index> rows_;  // sparsest first
  std::vector<std::int64_t> starts_ = {0};
  std::vector<int> pair_of_;
  std::vector<double> values_;  // halved on the diagonal, since each is applied to M(i,j) + M(j,i)
  std::vector<kernels::Pair> pairs_;
  std::vector<Index> pairs_until_;  // how many pairs the rows up to each one use
  std::vector<Cover> covers_;
  Index widest_cover_ = 0;
};

}  // namespace specbundle::sdp
