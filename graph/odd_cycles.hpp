// The odd-cycle inequalities of Barahona and Mahjoub. A split into two parts cuts an even number of a cycle's edges, so
// for signs s with an odd number of +1,
//
//   the sum of s(i,j) X(i,j) over the cycle's k edges  >=  2 - k.
//
// With more parts it holds where just one sign is +1. The cycles are the graph's own, so Z keeps the graph's pattern.
#pragma once

#include "graph/adjacency.hpp"

namespace specbundle::graph {

/// Up to `limit` that R R' violates, of those that a bounded search finds.
std::vector<Row> violated_cycles(const Adjacency& graph, const Factor& factor, int parts, Index limit);

/// Whether the cut is such an inequality, for any closed walk. So it may have been through Solver::merge().
bool is_cycle_inequality(const Row& cut, int parts);

}  // namespace specbundle::graph
