// Solves each independent part of a problem alone, so that each gets the model that suits it.
#pragma once

#include "sdp/driver/job.hpp"

namespace specbundle::sdp {

/// Nothing if there is only one part, or if a part's ray fails on the whole problem.
std::optional<Result> solve_by_parts(Job& job, const Point& start);

}  // namespace specbundle::sdp
