// In a largest cut into K parts, a vertex with fewer than K edges, all of them positive, has them all cut.
#pragma once

#include "graph/adjacency.hpp"

namespace specbundle::graph {

class Peeling {
 public:
  /// Removes such vertices for as long as there are any, and leaves them isolated in the graph.
  Peeling(Graph& graph, int parts);

  /// What the largest cut lost.
  [[nodiscard]] double constant() const { return constant_; }
  /// Puts each of them in a part that has none of its neighbours.
  void restore(std::vector<int>& part) const;

 private:
  Adjacency arcs_;
  std::vector<int> peeled_;
  std::vector<bool> is_peeled_;
  double constant_ = 0;
};

}  // namespace specbundle::graph
