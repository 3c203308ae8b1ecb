// Moving y until Z is psd costs the lowest eigenvalue times the trace. If the weights are uneven, an error in y at one
// heavy index is then paid for at every index. Scaling X so that each index counts by its weight makes the move
// proportional to the weights, and narrows the spectrum for Lanczos.
#include <cmath>

#include "base/entries.hpp"
#include "sdp/presolve/row_analysis.hpp"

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

void balance_indices(Reduced& reduced) {
  constexpr double kLeastWeight = 0.01;  // of the mean
  Vector diagonal = index_weights(reduced);
  if (diagonal.maxCoeff() == diagonal.minCoeff()) return;
  diagonal = (diagonal / diagonal.mean()).cwiseMax(kLeastWeight);
  const Vector growth = diagonal.cwiseQuotient(reduced.rhs);
  if (!growth.allFinite()) return;
  reduced.index_scale = growth.cwiseSqrt().cwiseInverse();
  reduced.row_scale.array() *= growth.array();
  reduced.rhs = diagonal;
  reduced.trace.value = diagonal.sum();

  double squares = 0;
  for (Entry& entry : reduced.objective) {
    entry.value *= reduced.index_scale[entry.row] * reduced.index_scale[entry.col];
    squares += multiplicity(entry) * entry.value * entry.value;
  }
  const double size = squares > 0 ? std::sqrt(squares / real(reduced.order())) : 1;
  for (Entry& entry : reduced.objective) entry.value /= size;
  reduced.objective_scale *= size;
}

}  // namespace specbundle::sdp
