// From a graph to the pieces that are searched, and from their cuts and bounds back to the graph's.
#pragma once

#include "graph/exact/blocks.hpp"
#include "graph/exact/cut_relaxation.hpp"
#include "graph/exact/elimination.hpp"
#include "graph/exact/integer_graph.hpp"

namespace specbundle::graph {

class Decomposition final : public search::Program {
 public:
  /// `step` is as for to_integers(). `tolerance` applies only where the weights had to be rounded by more than a part
  /// of that. If a StopScope cuts it short, the pieces are valid but may differ from those of another run.
  Decomposition(const Graph& graph, bool balanced, double tolerance, double step = 0);

  [[nodiscard]] const search::Pieces& pieces() const override { return pieces_; }
  /// Whether a cut is optimal, with this gap in the sum over the pieces and in the graph's own weights. `size` is that
  /// of its value, which can only tighten the test: penalties make a value as large as one likes.
  [[nodiscard]] bool is_closed(double open_sum, double gap, double size) const;

  // These take the sum over the pieces, and keep its sign.

  [[nodiscard]] double value(double sum) const override { return integers_.unit * (constant() + sum); }
  [[nodiscard]] double bound(double sum) const override;

  /// From a cut of each piece.
  [[nodiscard]] std::vector<int> part(const std::vector<search::Solution>& cuts) const;

 private:
  [[nodiscard]] double constant() const { return elimination_ ? elimination_->constant() : 0; }
  /// By how much a cut that is not looked for may be better.
  [[nodiscard]] double slack() const;

  int vertices_;
  double tolerance_;
  double step_;
  IntegerGraph integers_;
  double spread_ = 0;
  std::optional<Elimination> elimination_;
  std::vector<Block> blocks_;  // Their graphs have moved into the pieces.
  search::Pieces pieces_;
};

}  // namespace specbundle::graph
