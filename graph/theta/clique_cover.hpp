// Theta is at most the number k of cliques that cover the vertices. With the multiplier k on the trace and on the edges
// within cliques, Z is k I - J with each row repeated for the members of its clique, and so psd.
#pragma once

#include "graph/theta/kernel.hpp"

namespace specbundle::graph {

/// Those multipliers, for a greedy cover, in linear time. The first is the bound.
Vector clique_cover_dual(int order, const Pairs& pairs);

}  // namespace specbundle::graph
