// A row whose matrix is diagonal and of one sign, with a right-hand side of 0, leaves X zero on its indices. Without
// those indices other rows may become such, or impossible. This is Zhu, Pataki and Tran-Dinh's sieve, a facial
// reduction that needs only signs, and so is exact. It can show that no X is feasible where no ray does.
#pragma once

#include "specbundle/problem.hpp"

namespace specbundle::proof {

struct Face {
  /// Given the earlier waves, these rows make the rows and columns of X at these indices zero. Either may come twice.
  struct Wave {
    std::vector<Index> rows;
    std::vector<int> indices;
  };

  /// No X meets the rows, for any data within their errors.
  bool is_empty = false;
  std::vector<Wave> waves = {};
  /// Of an empty face: the rows that show it, in their order. The last is the one that cannot hold.
  std::vector<Index> refutation = {};
};

Face find_face(const Problem& problem);

}  // namespace specbundle::proof
