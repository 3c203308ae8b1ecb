// Some of a conic program's constraints. If they have no solution, neither has the program.
#pragma once

#include "specbundle/conic.hpp"

namespace specbundle::modelling {

struct ConicPart {
  /// Without an objective.
  ConicProgram program;
  /// In the whole program.
  std::vector<Index> rows;
};

/// The single rows and the cones on which the ray z is not negligible. With `only_inside`, z must also lie inside a
/// second-order cone, and not on its boundary.
ConicPart part_used_by(const ConicProgram& program, const Vector& ray, bool only_inside);

}  // namespace specbundle::modelling
