// A balanced split by coarsening: contract heavy edges until the graph is small, split that, and improve the split on
// the way back. On meshes it finds the long, straight borders that no local search reaches.
#pragma once

#include "base/dense.hpp"
#include "graph/adjacency.hpp"

namespace specbundle::graph {

/// Into equal parts, whose number must divide the order. Each call makes other random choices. Throws Stopped when a
/// StopScope is due.
std::vector<int> multilevel_split(const Adjacency& graph, int parts, Random& random);

}  // namespace specbundle::graph
