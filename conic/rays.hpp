// Why a program has no optimum, found by solving two others that always have one.
#pragma once

#include "pipeline/budget.hpp"
#include "specbundle/conic.hpp"

namespace specbundle::conic {

/// A point inside both the cones and their duals. It is 0 in the equalities.
Vector centre_of(const ConicProgram& program);

/// For a result that has stalled. Makes it a ray of z or of x, if there is one.
void seek_ray(const ConicProgram& program, const Options& options, Budget& budget, ConicResult& result);

}  // namespace specbundle::conic
