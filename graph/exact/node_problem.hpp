// A node's relaxation for the general solver, which is slower than the node's own but works in double precision.
#pragma once

#include "graph/exact/node_point.hpp"
#include "graph/exact/subproblem.hpp"

namespace specbundle::graph {

/// Without the subproblem's constant. The point's inequalities are its last rows. All its data are exact.
Problem node_problem(const Subproblem& subproblem, const NodePoint& point);

}  // namespace specbundle::graph
