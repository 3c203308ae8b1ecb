// Eigenvalue optimisation:
//
//   minimise  f(y) = the largest eigenvalue of (C - sum y_i A_i)  +  b'y   over a box.
#pragma once

#include "specbundle/options.hpp"
#include "specbundle/oracle.hpp"

namespace specbundle {

/// A matrix may be, or hold, an Operator, which only multiplies.
struct EigenvalueProblem {
  Index order = 0;
  SymmetricMatrix constant = {};            ///< C
  std::vector<SymmetricMatrix> terms = {};  ///< A_i
  Vector cost = {};                         ///< b. Empty stands for zeros.
  Box box = {};                             ///< An empty side stands for no bounds.
};

/// The result's `dual` is a y in the box, and its `bound` is proved to be at least f(y). `factor` spans top
/// eigenvectors there, and `primal_objective` estimates the least value from below. Status::primal_infeasible says that
/// f falls without end along `dual`. The options take no separator, trace bound or checkpoint.
SPECBUNDLE_API Result minimise_eigenvalue(const EigenvalueProblem& problem, const Options& options = {});

}  // namespace specbundle
