// The nodes of a search for a cut into two parts.
#pragma once

#include "graph/exact/piece.hpp"

namespace specbundle::graph {

/// The best cut that a contraction leaves, by trying all. It has no sides if none is balanced.
search::Solution enumerate_cuts(const Piece& piece, const Contraction& contraction);

/// The relaxation of a node without inequalities.
NodeSdp two_part_sdp(const Piece& piece, const Contraction& contraction);

/// As Relaxation::solve. A node keeps the relaxation of its parent. One without a warm start tries both the
/// semidefinite and the linear one, where each has a chance.
std::optional<search::Branching> solve_cut_node(const NodeContext& context, search::Node& node);

}  // namespace specbundle::graph
