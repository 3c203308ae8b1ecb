// Nested dissection by the levels of breadth-first searches (George and Liu, 1978). On a large mesh it leaves a factor
// that takes a fraction of the work of minimum degree's, and it costs a few passes over the pattern.
#pragma once

#include "base/sparse_cholesky.hpp"

namespace specbundle {

/// For each of the first `order` indices, when it is to be eliminated: 0 inside the smallest pieces, and a higher
/// number in a separator than in anything that it separates.
std::vector<std::int64_t> dissection_ranks(const UpperMatrix& pattern, Index order);

}  // namespace specbundle
