// What presolve deduces from the rows. Rows of the user's from `permanent_rows` on are not used for it.
#pragma once

#include "sdp/presolve/reduced.hpp"

namespace specbundle::sdp {

/// Drops equality rows that are combinations of others, or records the contradiction. Where that analysis would be
/// dear the rows stay, and the bundle method's proximal term copes with them.
void drop_dependent_rows(Reduced& reduced, Index user_rows);

/// If each diagonal entry has a row to itself, moves those rows to the front.
void find_unit_rows(Reduced& reduced, Index permanent_rows);

void find_trace(Reduced& reduced, Index permanent_rows);

/// Replaces rows like <J,X> = 0, which leave no interior, by their null space.
void find_null_spaces(Reduced& reduced, Index permanent_rows);

/// Equality rows without implicit terms, as the rows of a matrix with a column for each place in X.
struct EqualityRows {
  std::vector<Index> rows;
  Eigen::SparseMatrix<double, Eigen::RowMajor> matrix;
  Vector identity;  ///< I in the same columns
};
EqualityRows equality_rows(const Reduced& reduced);

/// For a problem whose rows only fix the diagonal, and that has no implicit term or null space.
void balance_indices(Reduced& reduced);

}  // namespace specbundle::sdp
