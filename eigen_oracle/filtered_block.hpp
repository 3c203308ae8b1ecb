// Follows a cluster of top eigenvectors from one matrix to the next, by subspace iteration with a Chebyshev filter
// (Zhou, Saad, Tiago and Chelikowsky). Lanczos from one vector would have to tell the cluster's members apart afresh.
#pragma once

#include "eigen_oracle/largest_eigenvalue.hpp"

namespace specbundle::eigen_oracle {

/// The request's `vectors` top Ritz pairs, from its `basis` of earlier ones. Lanczos supplies a few, and any
/// that are missing, in runs of `min_products`. `max_products` is for each column of the filter.
EigenEstimate follow_top_eigenvectors(const SymmetricOperator& matrix, EigenRequest request, Random& random);

}  // namespace specbundle::eigen_oracle
