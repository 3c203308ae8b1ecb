// Simulated annealing towards a large cut. It streams through the graph a colour at a time, so it needs no priority
// queue and threads can share it.
#pragma once

#include <functional>

#include "base/colouring.hpp"
#include "base/dense.hpp"
#include "graph/adjacency.hpp"

namespace specbundle::graph {

class Annealing {
 public:
  explicit Annealing(const Adjacency& graph);

  /// `part` holds 0 and 1. It becomes the better of two local optima: the nearest, and the one that annealing finds.
  void improve(std::vector<int>& part, Index sweeps, Random& random, const std::function<bool()>& should_stop);

 private:
  struct Arc {
    int head;
    float weight;
  };

  /// Returns how much the cut grew.
  double sweep(float temperature, std::uint32_t seed);
  double descend();

  Colouring colouring_;
  std::vector<Index> starts_ = {0};
  std::vector<Arc> arcs_;
  std::vector<std::int8_t> sides_;  // 1 or -1, in the order of the colouring
  float typical_gain_ = 0;
};

}  // namespace specbundle::graph
