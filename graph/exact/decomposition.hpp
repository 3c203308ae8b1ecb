// From a graph to the pieces that are searched, and from their cuts and bounds back to the graph's.
#pragma once

#include "graph/exact/blocks.hpp"
#include "graph/exact/elimination.hpp"
#include "graph/exact/integer_graph.hpp"
#include "graph/exact/node.hpp"

namespace specbundle::graph {

class Decomposition {
 public:
  /// `tolerance` applies only where the weights had to be rounded.
  Decomposition(const Graph& graph, bool balanced, double tolerance);

  [[nodiscard]] const std::vector<Piece>& pieces() const { return pieces_; }
  [[nodiscard]] bool is_exact() const { return integers_.error == 0; }

  // These take the sum over the pieces, and keep its sign.

  [[nodiscard]] double value(double sum) const { return integers_.unit * (constant() + sum); }
  [[nodiscard]] double bound(double sum) const;

  /// From a cut of each piece.
  [[nodiscard]] std::vector<int> part(const std::function<const Cut&(Index)>& cut_of) const;

 private:
  [[nodiscard]] double constant() const { return elimination_ ? elimination_->constant() : 0; }

  int vertices_;
  IntegerGraph integers_;
  std::optional<Elimination> elimination_;
  std::vector<Block> blocks_;  // Their graphs have moved into the pieces.
  std::vector<Piece> pieces_;
};

}  // namespace specbundle::graph
