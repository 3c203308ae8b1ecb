// Drops equality rows that are combinations of others, or records the contradiction. Where that analysis would be dear
// the rows stay, and the bundle method's proximal term copes with them.
#include <algorithm>
#include <cmath>

#include "base/rounded.hpp"
#include "sdp/presolve/equality_rows.hpp"
#include "sdp/presolve/linear_dependence.hpp"
#include "sdp/presolve/reductions.hpp"

namespace specbundle::sdp {
namespace {

// Right-hand sides that agree this well were meant to agree.
constexpr double kConsistent = 1e-7;

/// Whether the rows lie on the diagonal and share no place, as for the cuts of a graph.
bool rows_are_plainly_independent(const Reduced& reduced) {
  std::vector<bool> taken(reduced.order());
  for (const Entry& entry : reduced.rows.entries) {
    if (entry.row != entry.col || taken[entry.row]) return false;
    taken[entry.row] = true;
  }
  return true;
}

}  // namespace

void drop_dependent_rows(Reduced& reduced, const PresolveSettings& /*settings*/) {
  if (rows_are_plainly_independent(reduced)) return;
  const EqualityRows equalities = equality_rows(reduced);
  std::vector<bool> dropped(reduced.rows.size());
  for_each_dependent_row(equalities.matrix, [&](Index suspect, std::vector<Index> basis, const Vector& weights) {
    for (Index& member : basis) member = equalities.rows[member];
    const Index row = equalities.rows[suspect];
    const Vector basis_rhs = reduced.rhs(basis);
    const double mismatch = reduced.rhs[row] - weights.dot(basis_rhs);
    const double size = std::abs(reduced.rhs[row]) + weights.cwiseAbs().dot(basis_rhs.cwiseAbs());
    dropped[row] = std::abs(mismatch) <= kConsistent * size + kCancelled;
    if (dropped[row]) return;
    Vector ray = Vector::Unit(reduced.rows.size(), row) / -mismatch;
    ray(basis) = weights / mismatch;
    reduced.contradict(ray / reduced.objective_scale);
  });
  std::vector<Index> kept;
  for (Index row = 0; row < reduced.rows.size(); ++row) {
    if (!dropped[row]) kept.push_back(row);
  }
  reduced.select_rows(kept);
}

}  // namespace specbundle::sdp
