// Covers a sparse pattern by a tree of cliques, merged wherever one large clique is cheaper than two that overlap.
#pragma once

#include <span>
#include <vector>

#include "specbundle/symmetric_matrix.hpp"

namespace specbundle::sdp {

/// The work for a block of this order that this many rows touch.
using CliqueCost = double (*)(double order, double rows);

struct Clique {
  /// The indices that no earlier clique has, and those that it shares with its parent.
  std::vector<int> own, shared;
  /// An earlier clique, or -1.
  Index parent = -1;
};

/// Both indices of each entry lie in the later of the cliques that own them. A pattern that fills in gives one clique.
std::vector<Clique> clique_tree(Index order, std::span<const Entry> pattern, std::span<const Entry> row_entries,
                                CliqueCost cost);

}  // namespace specbundle::sdp
