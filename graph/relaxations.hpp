// What the solvers need of the relaxations beyond specbundle/graph.hpp.
#pragma once

#include "specbundle/graph.hpp"

namespace specbundle::graph {

/// maxcut_problem(), built by up to this many threads.
Problem maxcut_relaxation(const Graph& graph, int threads);

}  // namespace specbundle::graph
