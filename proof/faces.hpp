// A row whose matrix is diagonal and of one sign, with a right-hand side of 0, leaves X zero on its indices. Without
// those indices other rows may become such, or impossible. This is Zhu, Pataki and Tran-Dinh's sieve, a facial
// reduction that needs only signs, and so is exact. It can show that no X is feasible where no ray does.
#pragma once

#include "specbundle/problem.hpp"

namespace specbundle::proof {

/// Whether some row is impossible on the face that the others leave.
bool is_infeasible_on_face(const Problem& problem);

}  // namespace specbundle::proof
