// Drops the rows whose matrix is zero. One whose right-hand side does not allow that is a contradiction.
#include "sdp/presolve/reductions.hpp"

namespace specbundle::sdp {

void drop_empty_rows(Reduced& reduced, const PresolveSettings& /*settings*/) {
  const std::vector<bool> has_terms = reduced.rows_with_terms();
  std::vector<Index> kept;
  kept.reserve(reduced.rows.size());
  for (Index row = 0; row < reduced.rows.size(); ++row) {
    if (has_terms[row] || !reduced.rows[row].empty()) {
      kept.push_back(row);
    } else if (reduced.is_inequality(row) ? reduced.rhs[row] < 0 : reduced.rhs[row] != 0) {
      reduced.contradict(Vector::Unit(reduced.rows.size(), row) / -reduced.rhs[row]);
    }
  }
  reduced.select_rows(std::move(kept));
}

}  // namespace specbundle::sdp
