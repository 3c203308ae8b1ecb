// The best side of a vertex with at most three neighbours depends only on which pairs of them are split. So edges among
// the neighbours, and a constant, can stand in for it.
#pragma once

#include <array>

#include "graph/adjacency.hpp"

namespace specbundle::graph {

class LowDegreeElimination {
 public:
  /// `graph` is that of an IntegerGraph, and stays one. The eliminated vertices are left isolated in it.
  explicit LowDegreeElimination(Graph& graph);

  /// What the largest cut lost.
  [[nodiscard]] double constant() const { return constant_; }
  /// Puts each eliminated vertex on its best side.
  void restore(std::vector<int>& part) const;

 private:
  struct Star {
    int centre = 0;
    /// Those that it lacks have weight 0.
    std::array<Adjacency::Arc, 3> arcs = {};
  };

  std::vector<Star> stars_;
  double constant_ = 0;
};

}  // namespace specbundle::graph
