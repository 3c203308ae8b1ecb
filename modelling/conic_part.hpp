// Some of a conic program's constraints. Every solution of the program is one of theirs.
#pragma once

#include "specbundle/conic.hpp"

namespace specbundle::modelling {

struct ConicPart {
  /// Without an objective.
  ConicProgram program;
  /// In the whole program.
  std::vector<Index> rows;
};

/// The single rows and the cones on which z is not negligible. With `only_inside`, z must also lie inside a
/// second-order cone, and not on its boundary.
ConicPart part_used_by(const ConicProgram& program, const Vector& z, bool only_inside);

}  // namespace specbundle::modelling
