// Estimates of the largest eigenvalue from both sides, refined only until they decide the caller's question.
#pragma once

#include "base/dense.hpp"
#include "base/plain_lanczos.hpp"
#include "eigen_oracle/symmetric_operator.hpp"

namespace specbundle::eigen_oracle {

struct EigenRequest {
  /// Orthonormal columns thought to be near the top eigenvectors. Lanczos works on their complement.
  Factor basis = {};
  /// Orthonormal columns, orthogonal to `basis`. The operator is restricted to their complement.
  Factor excluded = {};
  Vector start = {};
  /// With 0 and no `basis`, Lanczos keeps three vectors in place of a basis.
  Index vectors = 1;
  double stop_above = kInfinity;   ///< Stop when the lower estimate exceeds this,
  double stop_below = -kInfinity;  ///< or the upper estimate is below this,
  double accuracy = 0;             ///< or the Lanczos residual is below this,
  Index max_products = 1000;       ///< or after about this many products.
  Index min_products = 0;
};

struct EigenEstimate {
  /// A Rayleigh quotient, so at most the largest eigenvalue.
  double lower = -kInfinity;
  /// For steering only: it holds unless Lanczos has missed the top of the spectrum.
  double upper = -kInfinity;
  /// Ritz pairs on the complement of the request's basis, largest first.
  Vector values;
  Factor vectors;
  Index products = 0;
};

EigenEstimate largest_eigenvalue(const SymmetricOperator& matrix, const EigenRequest& request, Random& random);

/// Whether a space of this order is no larger than a Krylov basis.
bool is_solved_densely(Index order);
/// The same answer, exactly, from a dense decomposition.
EigenEstimate all_eigenpairs(const SymmetricOperator& matrix, const EigenRequest& request);

/// From a random start, on the complement of `excluded`. It keeps references to both.
PlainLanczos plain_lanczos(const SymmetricOperator& matrix, const Factor& excluded, Random& random);

/// The largest eigenvalue of [first, coupling; coupling, second].
double combine_bounds(double first, double second, double coupling);

}  // namespace specbundle::eigen_oracle
