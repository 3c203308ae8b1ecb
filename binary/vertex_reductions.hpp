// Settles vertices in such a way that some heaviest stable set, or clique, agrees with all of it.
#pragma once

#include "graph/adjacency.hpp"

namespace specbundle::binary {

/// Of each vertex, sorted and without repeats.
using Neighbours = std::vector<std::vector<int>>;

Neighbours neighbours_of(const Graph& graph);

struct Kernel {
  static constexpr int kOpen = -1;

  /// Among the open vertices.
  Neighbours graph;
  /// 0 or 1 for each vertex that is settled.
  std::vector<int> values;
  /// A solution that agrees with that, and is no worse than the one that was given.
  std::vector<int> start;
};

/// It takes a vertex that outweighs its neighbours. It drops one that a neighbour, no lighter, can always replace.
Kernel stable_kernel(Neighbours graph, const std::vector<double>& weights, const std::vector<int>& start);

/// It finds a clique greedily, and drops the other vertices and edges whose common neighbours are too light to beat it.
Kernel clique_kernel(Neighbours graph, const std::vector<double>& weights, const std::vector<int>& start);

}  // namespace specbundle::binary
