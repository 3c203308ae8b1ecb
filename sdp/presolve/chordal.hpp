// Chordal decomposition. If the data touch only places inside a tree of cliques, X can be completed to a psd matrix
// whenever each clique's part is psd (Grone, Johnson, Sa and Wolkowicz, 1984). So each clique becomes a block, and new
// rows make the blocks agree where they overlap.
#pragma once

#include "sdp/presolve/clique_tree.hpp"
#include "sdp/presolve/reduced.hpp"

namespace specbundle::sdp {

/// The rows of `problem` come first. The result's user is `problem`, and only the way back is mapped: it completes X
/// to a factor no wider than that of the cliques. Blocks with implicit terms stay as they are.
Reduced decompose(const Reduced& problem, CliqueCost cost);

}  // namespace specbundle::sdp
