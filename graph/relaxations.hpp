// What the solvers need of the relaxations beyond specbundle/graph.hpp.
#pragma once

#include "specbundle/graph.hpp"

namespace specbundle::graph {

/// maxcut_problem(), built by up to this many threads.
Problem maxcut_relaxation(const Graph& graph, int threads);

/// Multipliers of the unit diagonal that leave Z diagonally dominant. Their sum counts each edge that a cut gains by.
Vector counting_dual(const Graph& graph, int order, bool balanced, int parts);

}  // namespace specbundle::graph
