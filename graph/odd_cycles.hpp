// The odd-cycle inequalities of Barahona and Mahjoub. A split into two parts cuts an even number of a cycle's edges, so
// for signs s with an odd number of +1,
//
//   the sum of s(i,j) X(i,j) over the cycle's k edges  >=  2 - k.
//
// With more parts it holds where just one sign is +1. The cycles are the graph's own, so Z keeps the graph's pattern.
#pragma once

#include <array>

#include "graph/adjacency.hpp"

namespace specbundle::graph {

/// The lower end, the higher end and the sign of each edge, sorted.
using Cycle = std::vector<std::array<int, 3>>;

struct CycleLimits {
  int parts = 2;
  /// Added to the length of each edge, so that of two nearly equal walks the one with fewer edges wins.
  double toll = 0;
  /// The arcs that are scanned from one source, and from all.
  Index reach = std::numeric_limits<Index>::max();
  Index total_reach = std::numeric_limits<Index>::max();
  Index most_cycles = 0;
};

/// The most violated that lie near the sources, without repeats. `products` has X(i,j) for each arc.
std::vector<Cycle> short_cycles(const Adjacency& graph, std::span<const double> products, std::span<const int> sources,
                                const CycleLimits& limits);

/// Up to `limit` that R R' violates, of those that a bounded search finds.
std::vector<Row> violated_cycles(const Adjacency& graph, const Factor& factor, int parts, Index limit);

/// Whether the cut is such an inequality, for any closed walk. So it may have been through Solver::merge().
bool is_cycle_inequality(const Row& cut, int parts);

}  // namespace specbundle::graph
