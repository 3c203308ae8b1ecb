// What the whole model costs, in the units of Effort::work, and the form of a problem on which that is least.
#pragma once

#include <optional>

#include "sdp/presolve/reduced.hpp"

namespace specbundle::sdp {

struct WholeCost {
  /// Of one Newton step.
  double work = 0;
  double bytes = 0;
};

WholeCost whole_cost(const Reduced& problem);

/// The chordal decomposition, if that is cheaper than the problem as it is.
std::optional<Reduced> cheaper_decomposition(const Reduced& problem);

}  // namespace specbundle::sdp
