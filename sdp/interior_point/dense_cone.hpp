// The rows' data on one dense block.
#pragma once

#include <map>

#include "base/kernels.hpp"
#include "sdp/presolve/reduced.hpp"

namespace specbundle::sdp {

/// Matrices as sparse combinations of the sums M(i,j) + M(j,i), over the pairs (i,j) in use.
struct PairedRows {
  std::vector<std::int64_t> starts = {0};
  std::vector<int> pair_of;
  std::vector<double> weights;       ///< the entries, halved on the diagonal
  std::vector<kernels::Pair> pairs;  ///< in the order of their first use

  PairedRows() = default;
  PairedRows(Index order, const MatrixList& rows);
};

class DenseCone {
 public:
  /// Entries are numbered within the block, and merged.
  using Rows = std::map<Index, std::vector<Entry>>;

  DenseCone(Index order, const Rows& rows);

  /// With the diagonal halved, so that each entry counts at both of its places.
  [[nodiscard]] Rows entries() const;

  /// out += A(matrix), for a matrix that need not be symmetric.
  void apply(const Matrix& matrix, Vector& out) const;
  [[nodiscard]] Matrix adjoint(const Vector& dual) const;

 private:
  Index order_;
  std::vector<Index> rows_;
  PairedRows data_;
};

MatrixList list_of(const DenseCone::Rows& rows);

}  // namespace specbundle::sdp
