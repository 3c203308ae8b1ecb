// A graph that has a tree of its own. Its weights are those of an IntegerGraph.
#pragma once

#include "graph/node/node_sdp.hpp"
#include "search/relaxation.hpp"

namespace specbundle::graph {

struct Piece {
  Graph graph;
  /// Only cuts with equal parts count, and the search maximises minus their weight.
  bool balanced = false;
  int parts = 2;

  [[nodiscard]] double sign() const { return balanced ? -1 : 1; }
  [[nodiscard]] search::Solution solution_of(Cut cut) const { return {std::move(cut.part), sign() * cut.weight}; }
  /// The size of each row, or with two parts the a of a'x = 0.
  [[nodiscard]] Form balance(const Contraction& contraction) const {
    Form sums;
    for (int row = 0; row < contraction.order(); ++row) sums.push_back({row, 0});
    for (int v = 0; v < graph.vertices; ++v) sums[contraction[v].row].value += contraction[v].sign();
    return sums;
  }
};

/// What the solvers of a piece's nodes share.
struct NodeContext {
  [[nodiscard]] double threshold() const { return pruning.threshold(visit.best.value); }

  const Piece& piece;
  /// As scale_of() gives it.
  double scale;
  const search::Pruning& pruning;
  search::Visit& visit;
};

}  // namespace specbundle::graph
