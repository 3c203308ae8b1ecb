// A graph that has a tree of its own. Its weights are those of an IntegerGraph.
#pragma once

#include "search/node.hpp"
#include "specbundle/graph.hpp"

namespace specbundle::graph {

/// Up to this order a node's cuts are all tried, which takes less time than one proof.
inline constexpr int kLargestEnumerated = 12;
/// Beyond this, dense nodes are too dear, and a piece gets only the bound of its relaxation.
inline constexpr int kLargestBranched = 1024;

struct Piece {
  Graph graph;
  /// Only cuts with equal sides count, and the search maximises minus their weight.
  bool balanced = false;

  [[nodiscard]] double sign() const { return balanced ? -1 : 1; }
  [[nodiscard]] search::Solution solution_of(Cut cut) const { return {std::move(cut.part), sign() * cut.weight}; }
};

using search::Merge;

}  // namespace specbundle::graph
