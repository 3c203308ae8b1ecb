// A semidefinite program:
//
//   primal   max <C,X>  subject to  <A_i,X> (=, <=, >=) b_i,  X psd and block diagonal
//   dual     min b'y    subject to  Z = sum y_i A_i - C psd,  y_i >= 0 on <= rows,  y_i <= 0 on >= rows
#pragma once

#include <vector>

#include "specbundle/symmetric_matrix.hpp"

namespace specbundle {

/// How <A,X> compares with the right-hand side.
enum class Sense { equal, at_most, at_least };

/// The constraint that <matrix, X> is equal to, at most or at least `rhs`.
struct Row {
  SymmetricMatrix matrix;
  Sense sense = Sense::equal;
  double rhs = 0;
  /// The right-hand side that is meant may be this far from `rhs`. A bound allows for it.
  double rhs_error = 0;
};

/// Matrices index the whole of X, with its blocks stacked in order, and must stay inside the blocks.
struct Problem {
  /// The order of each block. As in SDPA files, -k stands for a diagonal block of k scalars.
  std::vector<Index> blocks = {};
  SymmetricMatrix objective = {};
  std::vector<Row> rows = {};
  /// Two scalars with opposite data stand for a free variable. If that data has errors, a bound needs this promise:
  /// scalars whose data are equal or opposite as given are also meant to be exactly so.
  bool opposites_are_exact = false;
  /// That promise for single pairs: the scalar at each of these indices and the next one are the halves of a free
  /// variable.
  std::vector<Index> free_variables = {};
};

/// The order of X.
inline Index order(const Problem& problem) {
  Index sum = 0;
  for (const Index block : problem.blocks) sum += block < 0 ? -block : block;
  return sum;
}

}  // namespace specbundle
