// The rows' data on one dense block.
#pragma once

#include <map>

#include "base/kernels.hpp"
#include "sdp/presolve/reduced.hpp"

namespace specbundle::sdp {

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
  std::vector<std::int64_t> starts_ = {0};
  std::vector<int> pair_of_;
  std::vector<double> values_;  // halved on the diagonal, since each is applied to M(i,j) + M(j,i)
  std::vector<kernels::Pair> pairs_;
};

}  // namespace specbundle::sdp
