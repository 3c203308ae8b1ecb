// Theta is the sum of the thetas of a graph's components, and each is faster alone, in the form that suits it.
#pragma once

#include "graph/theta/kernel.hpp"
#include "pipeline/budget.hpp"

namespace specbundle::graph {

/// As solve_theta(), with `constant` added to the bound and to what the cutoff and the progress speak of. A start
/// is that of a graph with so many more isolated vertices, without their rows.
Result solve_components(int order, const Pairs& pairs, double constant, Budget& budget, const Options& options,
                        const Point& start);

}  // namespace specbundle::graph
