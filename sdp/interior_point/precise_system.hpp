// A SchurSystem whose directions are computed in double-double arithmetic, once doubles no longer meet their equations.
// The iterates stay doubles, as the answer must.
#pragma once

#include <memory>

#include "sdp/interior_point/schur_system.hpp"

namespace specbundle::sdp {

/// How many times longer its steps take.
inline constexpr double kPreciseSlowdown = 50;

/// Keeps references to both.
std::unique_ptr<NewtonSystem> precise_system(const DenseProblem& problem, SchurSystem& plain, double stepsize);

}  // namespace specbundle::sdp
