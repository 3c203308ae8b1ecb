// Substitutes R.row(drop) = sign * R.row(keep) in the data of a problem, and closes the gap in the indices.
#pragma once

#include "specbundle/solver.hpp"

namespace specbundle::sdp {

struct Contraction {
  Index keep;
  Index drop;
  double sign;  ///< 1, -1 or 0

  /// Entries are moved, never added up. What is lost in a rank-one term joins the matrix's errors.
  void apply(SymmetricMatrix& matrix) const;
  /// Both rows count, so that the warm start lies between them.
  void apply(Factor& factor) const;
};

/// Of the indices before the restrictions, which have left `order` of them.
std::vector<Place> places_after(const std::vector<Restriction>& restrictions, Index order);

}  // namespace specbundle::sdp
