// What the whole model costs, in the units of Effort::work, and the form of a problem on which that is least.
#pragma once

#include <optional>

#include "sdp/presolve/symmetry.hpp"

namespace specbundle::sdp {

struct WholeCost {
  /// Of one Newton step.
  double work = 0;
  double bytes = 0;
};

inline constexpr double kMaxBytes = 4e9;  // what any laptop can spare

WholeCost whole_cost(const Reduced& problem, const Orbits& orbits = {});

/// Each change is there only if it pays.
struct WholeForm {
  std::optional<Reduced> decomposed;
  Symmetry symmetry;  ///< of the decomposed problem, if there is one
  WholeCost cost;
};

/// The search for symmetry gets at most the work of one Newton step, and at most `budget`.
WholeForm cheapest_form(const Reduced& problem, double budget = kInfinity);

}  // namespace specbundle::sdp
