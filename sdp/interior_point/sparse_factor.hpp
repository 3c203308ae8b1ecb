// A Cholesky factor of Z that is mostly zeros. Substitution with it costs far less than a product with the inverse.
#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <vector>

#include "sdp/presolve/reduced.hpp"

namespace specbundle::sdp {

/// An order of elimination that leaves the factor of a block sparse.
struct SparseOrder {
  std::vector<int> indices;
  double nonzeros = 0;  ///< of the factor
};

/// For the blocks that have one.
using SparseOrders = std::map<Index, SparseOrder>;
SparseOrders sparse_orders(const Reduced& problem);

class SparseFactor {
 public:
  /// From the lower triangle. Nothing unless that is sparse.
  static std::optional<SparseFactor> of(const Matrix& factor);

  /// matrix * Z^-1
  [[nodiscard]] Matrix solved(Matrix matrix) const;

 private:
  // The two substitutions, as the rows of one sparse matrix. Each row needs only itself and the rows above it, since
  // the second substitution numbers its unknowns backwards from twice the order.
  std::vector<std::int64_t> starts_ = {0};
  std::vector<int> columns_;
  std::vector<double> values_;
};

}  // namespace specbundle::sdp
