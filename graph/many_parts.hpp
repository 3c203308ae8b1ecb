// Good cuts into more than two parts.
#pragma once

#include "graph/rounding.hpp"

namespace specbundle::graph {

/// As round_factor(), which it calls for equal parts. A largest cut gets one rounding of the factor unless `attempts`
/// is 0, and annealing.
Cut round_to_parts(const Graph& graph, const Factor& factor, const RoundingRequest& request);

}  // namespace specbundle::graph
