// Finds inequalities that a node's point violates: triangles by trying all, and larger ones by local search.
#pragma once

#include "graph/exact/node_point.hpp"

namespace specbundle::graph {

/// Adds the most violated to the point, with zero multipliers.
void separate(NodePoint& point, Random& random);

}  // namespace specbundle::graph
