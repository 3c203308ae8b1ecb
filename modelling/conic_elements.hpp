// What the rows of a conic program's cones stand for in a System.
#pragma once

#include "modelling/system.hpp"
#include "specbundle/conic.hpp"

namespace specbundle::modelling {

/// Rows that say the same join the equation of their `lead`, as those of a matrix's entries (i,j) and (j,i) do.
struct Element {
  Unknown unknown;
  Index lead = 0;
  /// Its factor in that equation, and that of the equation's multiplier in its own.
  double weight = 1, share = 1;
  /// In a complex matrix, the row is `unknown` plus `twin_sign` times this.
  Unknown twin = {};
  double twin_sign = 0;
};

/// For each semidefinite cone: whether it is exactly [R, -I; I, R], the real form of a complex matrix.
std::vector<bool> complex_cones(const ConicProgram& program);

/// Appends the second-order and semidefinite cones to the system's variables, from the index `first` on.
///
/// Those that `is_complex` marks become Y + J Y J' for a psd Y, where J multiplies by i. No row then has to tie their
/// two halves, which would hide their sparsity.
void append_cones(const ConicProgram& program, const std::vector<bool>& is_complex, int first, System& system,
                  std::vector<Element>& elements);

}  // namespace specbundle::modelling
