// If each diagonal entry has a row to itself, moves those rows to the front. A search can keep them exactly.
#include <algorithm>

#include "sdp/presolve/reductions.hpp"

namespace specbundle::sdp {

void find_unit_rows(Reduced& reduced, const PresolveSettings& /*settings*/) {
  if (!reduced.may_derive_trace) return;
  std::vector<bool> taken = reduced.rows_with_terms();
  std::vector<Index> order(reduced.order(), -1);
  for (Index row = 0; row < reduced.permanent_rows; ++row) {
    const auto entries = reduced.rows[row];
    if (taken[row] || entries.size() != 1) continue;
    if (entries[0].row != entries[0].col || entries[0].value < 0 || reduced.rhs[row] <= 0) continue;
    Index& owner = order[entries[0].row];
    if (owner < 0 || (reduced.is_inequality(owner) && !reduced.is_inequality(row))) owner = row;
  }
  if (std::count(order.begin(), order.end(), -1) > 0) return;
  taken.assign(reduced.rows.size(), false);
  for (const Index row : order) taken[row] = true;
  for (Index row = 0; row < reduced.rows.size(); ++row) {
    if (!taken[row]) order.push_back(row);
  }
  reduced.select_rows(std::move(order));
  reduced.unit_rows = reduced.order();
}

}  // namespace specbundle::sdp
