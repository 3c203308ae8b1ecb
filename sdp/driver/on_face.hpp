// Facial reduction of the primal. Where rows force diagonal entries of X to 0, the problem is solved without those
// indices, and has an interior again. Those rows have the right-hand side 0, so their multipliers can then rise at no
// cost, until the whole Z is psd.
#pragma once

#include "pipeline/budget.hpp"
#include "proof/faces.hpp"

namespace specbundle::sdp {

/// Whether the face is smaller than the cone, not empty, and clear of operators.
bool can_solve_on(const proof::Face& face, const Problem& problem);

/// A reformulation, as in pipeline/pipeline.hpp. It is stalled if the multipliers would have to rise too far.
/// `start` gets the point that it ends at.
std::optional<Result> solve_on_face(Problem& problem, const proof::Face& face, const Options& options, Point& start,
                                    Budget& budget);

}  // namespace specbundle::sdp
