// The largest cut is the sum of those of the biconnected components, since each can number its parts anew.
#pragma once

#include "specbundle/graph.hpp"

namespace specbundle::graph {

struct Block {
  Graph graph;
  /// In the whole graph. Of these, only the first can also belong to an earlier block.
  std::vector<int> vertices;
};

/// Isolated vertices are in none.
std::vector<Block> blocks_of(const Graph& graph);

/// Copies a cut of the block into one of the whole graph. Call it for the blocks in their order.
void paste(const Block& block, const std::vector<int>& block_part, int parts, std::vector<int>& part);

}  // namespace specbundle::graph
