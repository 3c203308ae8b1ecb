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

/// The single rows and the cones on which the ray z is not negligible, nor on a second-order cone's boundary.
ConicPart part_used_by(const ConicProgram& program, const Vector& ray);

}  // namespace specbundle::modelling
