// Solves a StatedProgram: as a Model where that can use a matrix's low rank, and otherwise as a ConicProgram.
#pragma once

#include "base/stated_program.hpp"

namespace specbundle::modelling {

/// The objectives and the bound are in the program's own sense. `dual` has a multiplier y for each row, as for the
/// objective that is minimised: y lies in the duals of the rows' cones, and c - A'y in those of the variables'.
struct StatedResult : Result {
  Vector x = {};
};

/// A matrix of x takes memory in the square of its order, so it is left out unless it is wanted.
StatedResult solve_stated(const StatedProgram& program, const Options& given, bool wants_x);

/// The errors of an answer from any solver, and the bound that y proves. Without x the primal figures mean nothing.
Result verify_stated(const StatedProgram& program, const Vector& x, const Vector& y);

}  // namespace specbundle::modelling
