// Good cuts into more than two parts.
#pragma once

#include "graph/rounding.hpp"

namespace specbundle::graph {

/// Of X: halfway between the entry for one part and that for two.
inline double middle_entry(int parts) { return (1 - 1.0 / (parts - 1)) / 2; }

/// As round_factor(), which it calls for equal parts. A largest cut gets one rounding of the factor unless `attempts`
/// is 0, and annealing.
Cut round_to_parts(const Graph& graph, const Factor& factor, const RoundingRequest& request);

}  // namespace specbundle::graph
