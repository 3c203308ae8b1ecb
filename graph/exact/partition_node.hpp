// The nodes of a search for a cut into more than two parts, by the relaxation of Frieze and Jerrum (1997). A branching
// joins two rows, or keeps them apart.
#pragma once

#include "graph/exact/piece.hpp"

namespace specbundle::graph {

/// As Relaxation::solve.
std::optional<search::Branching> solve_partition_node(const NodeContext& context, search::Node& node);

}  // namespace specbundle::graph
