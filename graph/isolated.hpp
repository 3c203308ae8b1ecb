// Isolated vertices are left out of a solve, and put back into its answer.
#pragma once

#include "specbundle/graph.hpp"

namespace specbundle::graph {

class Core {
 public:
  /// Keeps `share` times as many vertices as have an edge, and at least `share`, as far as there are any.
  explicit Core(const Graph& whole, int share = 1);

  [[nodiscard]] Index dropped() const { return std::ssize(dropped_); }
  [[nodiscard]] Index kept() const { return std::ssize(kept_); }
  [[nodiscard]] Graph graph() const;

  /// From a relaxation of graph() whose rows only fix the diagonal. With `balanced`, the answer is that of
  /// bisect_problem(), which needs at least as many dropped vertices as kept ones to balance them.
  void restore(CutResult& result, bool balanced, int parts) const;

 private:
  const Graph& whole_;
  std::vector<int> kept_, dropped_;
};

}  // namespace specbundle::graph
