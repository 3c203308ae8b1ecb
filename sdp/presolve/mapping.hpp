// Carries points between the user's problem and the reduced one.
#pragma once

#include "sdp/presolve/reduced.hpp"

namespace specbundle::sdp {

/// Dropped rows get the multiplier 0.
Vector dual_to_user(const Reduced& reduced, const Vector& dual, Index user_rows);
Vector dual_from_user(const Reduced& reduced, const Vector& dual);

/// Slacks take up what their rows leave of `rhs_weight` times the right-hand side: 1 for a point, 0 for a ray.
Factor factor_to_user(const Reduced& reduced, const Problem& problem, Factor factor, double rhs_weight = 1);
Factor factor_from_user(const Reduced& reduced, const Factor& factor);

/// Multipliers of the user's rows whose sum is at least I. Empty if presolve finds none.
Vector trace_direction(const Problem& problem);

}  // namespace specbundle::sdp
