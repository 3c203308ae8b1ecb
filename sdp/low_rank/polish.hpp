// Tightens the search's trial point by solving the quadratic SDP on the span of R.
//
// The search leaves an error in the top eigenvalue of the order of its residual. The quadratic SDP makes P'S(y)P a
// multiple of the identity on X's range, after which that error is of second order.
#pragma once

#include "core/model.hpp"
#include "sdp/engine/block_factor.hpp"
#include "sdp/engine/context.hpp"

namespace specbundle::sdp {

/// Returns the better point, or nothing if the main blocks' subproblem would take more than `budget` of work.
/// Columns lighter than `floor` and the blocks beyond the budget form the aggregate.
std::optional<Vector> polish(const Context& context, const BlockFactor& factor, const Image& image, const Vector& trial,
                             double stepsize, double floor, double budget);

}  // namespace specbundle::sdp
