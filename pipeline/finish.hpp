// The one place where an answer becomes optimal or cut off, and where two answers to one problem are compared.
#pragma once

#include <algorithm>

#include "specbundle/model.hpp"

namespace specbundle::pipeline {

inline bool is_ray(const Result& result) {
  return result.status == Status::primal_infeasible || result.status == Status::dual_infeasible;
}

inline bool is_limit(Status status) {
  return status == Status::time_limit || status == Status::iteration_limit || status == Status::interrupted;
}

inline double largest(const Errors& errors) { return std::max({errors.primal, errors.dual, errors.gap}); }

/// An error above this is no matter of a few more digits, and such a point may be a worse start than none.
inline constexpr double kFarFromOptimal = 1e-3;

/// What the judgement of an answer needs of the caller's problem.
struct Yardstick {
  /// |b|
  double rhs_norm = 0;
  Goal goal = Goal::maximise;
};

Yardstick yardstick_of(const Problem& problem, Goal goal = Goal::maximise);

/// The largest error over the tolerance, by the strict measures of proof/measure.hpp. The gap up to a proved bound is
/// one of them.
double shortfall(const Result& result, const Yardstick& yardstick, const Options& options);

/// For a result that was measured on the caller's own problem. Until here, Status::optimal is only a claim. Returns
/// the shortfall of that claim, or 0 without one.
double finish(Result& result, const Yardstick& yardstick, const Options& options);

/// Whether the next answer should replace an earlier one, which stalled or lacks its bound. If not, the earlier one
/// learns why the search has ended.
bool gives_way(Result& earlier, const Result& next, Goal goal = Goal::maximise);

}  // namespace specbundle::pipeline
