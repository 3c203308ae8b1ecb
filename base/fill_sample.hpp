// On a large graph without small separators, even the ordering for a Cholesky factor takes minutes. A part of the graph
// shows in a moment that the factor is out of reach.
#pragma once

#include "base/sparse_cholesky.hpp"

namespace specbundle {

/// Whether the symbolic analysis of some principal submatrix already exceeds `max_flops`. The last `border`
/// indices are left out.
bool sample_exceeds(const UpperMatrix& matrix, Index border, double max_flops);

}  // namespace specbundle
