// Rewrites a matrix in the form that is cheapest to use, without changing any entry of it.
#pragma once

#include "specbundle/symmetric_matrix.hpp"

namespace specbundle::sdp {

/// Dense rank-one matrices, such as J, become rank-one terms. Small operators become entries, so they can be factored.
void compact(SymmetricMatrix& matrix);

/// The entries of a matrix given by its product with the identity.
void append_entries(const Factor& dense, Index first, std::vector<Entry>& entries);

}  // namespace specbundle::sdp
