// A few exponential or power cones beside a large matrix of low rank. A Model takes each cone as some of its tangent
// planes, and gets more of them in each round (Kelley, 1960). Every round's bound holds, as each plane is proved valid.
#pragma once

#include "specbundle/conic.hpp"

namespace specbundle::modelling {

/// Whether several solves of a Model promise to be faster than projections of the whole matrices.
bool suits_tangents(const ConicProgram& program);

/// It stalls where a round finds no optimum, unless that round proves the program infeasible.
ConicResult solve_by_tangents(const ConicProgram& program, const Options& options);

}  // namespace specbundle::modelling
