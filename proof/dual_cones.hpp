// Proofs that a whole box of points lies in the duals of a conic program's cones.
#pragma once

#include "proof/conic_layout.hpp"

namespace specbundle::proof {

/// Of a positive finite number. It rests on no library's logarithm.
Rounded logarithm(double number);

/// Whether every point within `radii` of `dual` does. A matrix is read from its lower triangle, as a symmetric one.
bool lies_in_dual_cones(const ConicProgram& program, const Vector& dual, const Vector& radii);

}  // namespace specbundle::proof
