// Rewrites a matrix in the form that is cheapest to use, without changing any entry of it.
#pragma once

#include "specbundle/symmetric_matrix.hpp"

namespace specbundle::proof {

/// Dense rank-one matrices, such as J, become rank-one terms. Small operators become entries, so they can be factored.
void compact(SymmetricMatrix& matrix);

}  // namespace specbundle::proof
