// Moving y until Z is psd costs the lowest eigenvalue times the trace. If the weights are uneven, an error in y at one
// heavy index is then paid for at every index. Scaling X so that each index counts by its weight makes the move
// proportional to the weights, and narrows the spectrum for Lanczos.
#include <cmath>

#include "base/entries.hpp"
#include "sdp/presolve/reductions.hpp"

namespace specbundle::sdp {
namespace {

/// The lengths of C's rows without the diagonal, for an X scaled to a diagonal of 1.
Vector index_weights(const Reduced& reduced) {
  Vector squares = Vector::Zero(reduced.order());
  for (const Entry& entry : reduced.objective) {
    if (entry.row == entry.col) continue;
    const double square = entry.value * entry.value * reduced.rhs[entry.row] * reduced.rhs[entry.col];
    squares[entry.row] += square;
    squares[entry.col] += square;
  }
  return squares.cwiseSqrt();
}

}  // namespace

void balance_indices(Reduced& reduced, const PresolveSettings& settings) {
  constexpr double kLeastWeight = 0.01;  // of the mean, so that an isolated index keeps a row
  if (!settings.balance || reduced.unit_rows == 0 || !reduced.trace.fixed) return;
  if (!reduced.terms.empty() || !reduced.null_spaces.empty()) return;
  const Vector weights = index_weights(reduced);
  if (weights.maxCoeff() == weights.minCoeff()) return;
  const Vector scales =
      reduced.rhs.head(reduced.unit_rows).cwiseQuotient((weights / weights.mean()).cwiseMax(kLeastWeight)).cwiseSqrt();
  if (!(scales.minCoeff() > 0)) return;
  double squares = 0;
  for (const Entry& entry : reduced.objective)
    squares += multiplicity(entry) * std::pow(entry.value * scales[entry.row] * scales[entry.col], 2);
  const double size = squares > 0 ? std::sqrt(squares / real(reduced.order())) : 1;
  Vector norms = Vector::Zero(reduced.rows.size());
  for (Index row = 0; row < norms.size(); ++row) {
    for (const Entry& entry : reduced.rows[row])
      norms[row] += multiplicity(entry) * std::pow(entry.value * scales[entry.row] * scales[entry.col], 2);
    norms[row] = norms[row] > 0 ? std::sqrt(norms[row]) : 1;
  }
  norms.head(scales.size()) = scales.cwiseAbs2();
  reduced.rescale({.rows = std::move(norms), .objective = size, .indices = scales});
  reduced.trace.value = reduced.rhs.head(reduced.unit_rows).sum();
}

}  // namespace specbundle::sdp
