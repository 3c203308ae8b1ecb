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
  if (!settings.balance || !reduced.fixes_only_diagonal || !reduced.terms.empty() || !reduced.null_spaces.empty())
    return;
  const Vector weights = index_weights(reduced);
  if (weights.maxCoeff() == weights.minCoeff()) return;
  const Vector scales = reduced.rhs.cwiseQuotient((weights / weights.mean()).cwiseMax(kLeastWeight)).cwiseSqrt();
  if (!(scales.minCoeff() > 0)) return;
  double squares = 0;
  for (const Entry& entry : reduced.objective)
    squares += multiplicity(entry) * std::pow(entry.value * scales[entry.row] * scales[entry.col], 2);
  const double size = squares > 0 ? std::sqrt(squares / real(reduced.order())) : 1;
  reduced.rescale({.rows = scales.cwiseAbs2(), .objective = size, .indices = scales});
  reduced.trace.value = reduced.rhs.sum();
}

}  // namespace specbundle::sdp
