// Substitutes R.row(drop) = sign * R.row(keep) in the data of a problem, and closes the gap in the indices.
#pragma once

#include "specbundle/symmetric_matrix.hpp"

namespace specbundle::sdp {

struct Contraction {
  Index keep;
  Index drop;
  double sign;

  /// Entries are moved, never added up, so they carry no rounding error. Two elements of a rank-one term are added.
  void apply(SymmetricMatrix& matrix) const;
  /// Both rows count, so that the warm start lies between them.
  void apply(Factor& factor) const;
};

}  // namespace specbundle::sdp
