// Chooses the two rows that a node's children tie together. `opposite` is the likelier relation.
#pragma once

#include "graph/node/node_sdp.hpp"

namespace specbundle::graph {

/// How unclear an entry of X leaves the relation of its rows. It is never 0, so that weights still decide at a
/// solution.
double doubt_of(double entry, int parts = 2);

/// A pair whose relation X leaves unclear, and whose rows carry much of the objective. It skips the pairs that
/// `is_open` refuses, and needs one that it allows.
Merge choose_pair(const DenseSdp& sdp, const Factor& factor, const std::function<bool(int, int)>& is_open = {});

/// The same among the objective's own entries, for a node that is too large for X.
std::optional<Merge> choose_entry(const NodeSdp& sdp, const Factor& factor,
                                  const std::function<bool(int, int)>& is_open = {});

/// The pair with the largest entry of C, however clear X is about it. One child loses that weight, and in the other the
/// heavy clusters become single rows. This helps where a bound is stuck on how the clusters' sizes can add up.
Merge choose_heaviest(const DenseSdp& sdp);

}  // namespace specbundle::graph
