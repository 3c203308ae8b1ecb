// Finds the rows that a symmetry of the problem makes alike, without finding the symmetry.
//
// Take the smallest space of matrices that holds I, C and A*b, is closed under squares and under A*A, and is spanned by
// matrices of 0, 1 and -1 that share no place (Permenter and Parrilo, 2020). The central path stays in it, so on each
// orbit of rows y is the same up to sign.
#pragma once

#include <Eigen/SparseCore>

#include "sdp/presolve/reduced.hpp"

namespace specbundle::sdp {

/// A row for each member, and an orthonormal column for each orbit. Members that are always 0 are in none.
using Orbits = Eigen::SparseMatrix<double, Eigen::RowMajor>;

struct Symmetry {
  Orbits rows;                 ///< without rows if there is no symmetry
  std::vector<Orbits> places;  ///< of the entries of each block whose order is above 1
};

/// Of symmetries that keep each such block in place. None if the orbits are not far fewer than the rows, or if finding
/// them would take more than `budget`, in the units of Effort::work.
Symmetry find_symmetry(const Reduced& problem, double budget);

}  // namespace specbundle::sdp
