// Finds inequalities for more than two parts that a node's point violates: those of two and three rows by trying all,
// and larger ones by local search.
#pragma once

#include "graph/node/node_point.hpp"

namespace specbundle::graph {

/// Adds the most violated to the point, with zero multipliers.
void separate_partitions(NodePoint& point, int parts, Random& random);

}  // namespace specbundle::graph
