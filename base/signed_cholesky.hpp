// L S L' with a diagonal S of ones and minus ones, without pivoting. It is L D L' with the roots of |D| moved into L,
// so it has the same bound on its rounding errors.
#pragma once

#include <optional>

#include "specbundle/types.hpp"

namespace specbundle::dense {

/// As partial_cholesky, for a matrix that may be indefinite. Returns the number of negative pivots, or nothing if there
/// are more than `most_negatives` or if one is zero.
std::optional<Index> partial_signed_cholesky(Matrix& panel, Matrix& update, Index most_negatives);

}  // namespace specbundle::dense
