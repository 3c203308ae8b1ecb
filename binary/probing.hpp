// What the rows imply for single variables and for pairs, found by trying each value of each variable (Savelsbergh,
// 1994).
#pragma once

#include "binary/whole_row.hpp"

namespace specbundle::binary {

/// A program's rows after some merges, with nothing left that probing could fix or merge.
struct Probed {
  /// Adds to the merges. Nothing if the rows are infeasible. With a proof, it adds its statements to that, and
  /// draws from a quadratic row only what its single terms force.
  static std::optional<Probed> of(const Rows& rows, int variables, std::vector<Merge>& merges,
                                  std::string* proof = nullptr);

  Contraction contraction;
  /// Each keeps its place. After them, a row that was quadratic may have two linear rows that follow from it.
  Rows rows;
  /// Sorted. They include all that a row of two variables says.
  std::vector<Conflict> conflicts = {};
};

}  // namespace specbundle::binary
