// Bounds a node by the semidefinite relaxation with inequalities, for as long as that promises more than branching.
#pragma once

#include "graph/exact/piece.hpp"
#include "search/relaxation.hpp"

namespace specbundle::graph {

/// As Relaxation::solve.
std::optional<search::Branching> solve_node(const Piece& piece, const search::Pruning& pruning, search::Node& node,
                                            search::Visit& visit);

}  // namespace specbundle::graph
