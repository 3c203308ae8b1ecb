// What is left of a graph when the vertices that theta does not need are gone.
//
// If u is adjacent to v and to all of v's other neighbours, theta is the same without u: Z gives u a copy of v's row,
// and X gives it nothing. An isolated vertex adds 1.
#pragma once

#include "specbundle/graph.hpp"

namespace specbundle::graph {

/// Edges i < j in sorted order, without repeats.
using Pairs = std::vector<std::pair<int, int>>;

/// Throws std::invalid_argument if there are too many.
Pairs theta_pairs(const Graph& graph, bool complement);

struct Kernel {
  static constexpr int kIsolated = -1;

  /// Once a StopScope is due, the vertices that are left stay.
  Kernel(int vertices, const Pairs& all_pairs);

  int order = 0;
  Pairs pairs;
  Index isolated = 0;
  /// For each vertex, the one whose row of Z it has. That is itself unless it is dominated.
  std::vector<int> stand_in;
  /// For each vertex that stands for itself, its number in the kernel, or kIsolated.
  std::vector<int> number;
};

}  // namespace specbundle::graph
