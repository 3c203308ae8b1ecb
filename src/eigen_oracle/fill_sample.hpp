// On a large graph without small separators, even the ordering for a Cholesky factor takes minutes. A part of the graph
// shows in a moment that the factor is out of reach.
#pragma once

#include "eigen_oracle/sparse_cholesky.hpp"

namespace specbundle::eigen_oracle {

/// Whether the symbolic analysis of some principal submatrix already exceeds `max_flops`.
bool sample_exceeds(const UpperMatrix& matrix, double max_flops);

}  // namespace specbundle::eigen_oracle
