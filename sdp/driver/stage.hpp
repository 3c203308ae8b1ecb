// What one stage of the schedule is after: first the optimum, and then its bound if that is still missing.
#pragma once

#include "sdp/driver/answers.hpp"
#include "sdp/driver/schedule.hpp"

namespace specbundle::sdp {

Result run_stage(Job& job, const Stage& stage, std::unique_ptr<Formulation> formulation, const Point& start);

/// For a solve that must stop before it has begun.
Result stop_at_once(Job& job, std::unique_ptr<Formulation> formulation, const Point& start);

/// Whether R has all the columns that it may have.
inline bool is_capped(const Result& result, const Options& options) { return result.factor.cols() >= options.max_rank; }

}  // namespace specbundle::sdp
