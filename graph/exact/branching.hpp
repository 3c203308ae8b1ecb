// Chooses the two rows that a node's children tie together.
#pragma once

#include "graph/exact/node_point.hpp"
#include "graph/exact/subproblem.hpp"

namespace specbundle::graph {

/// A pair whose relation the point leaves unclear, and whose rows carry much of the objective. `opposite` is the
/// likelier relation.
Merge choose_branch(const Subproblem& subproblem, const NodePoint& point);

}  // namespace specbundle::graph
