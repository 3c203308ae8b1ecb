// Proofs that a matrix is positive semidefinite. A failed proof says nothing about the matrix.
#pragma once

#include "eigen_oracle/dense.hpp"
#include "eigen_oracle/enclosure.hpp"

namespace specbundle::eigen_oracle {

enum class Verdict { proved, not_proved, too_dear };

/// By a factorisation with its rounding errors accounted for. `too_dear` if the symbolic analysis exceeds either limit,
/// or if the matrix holds an operator.
Verdict prove_by_cholesky(const Enclosure& matrix, double max_flops = kInfinity, double max_entries = kInfinity);

/// By Lanczos from a random start. If the matrix is not psd, the chance of `proved` is below `failure_probability`.
/// The steps needed grow as the inverse square root of the smallest eigenvalue.
Verdict prove_by_lanczos(const Enclosure& matrix, double failure_probability, Index max_steps, Random& random);

}  // namespace specbundle::eigen_oracle
