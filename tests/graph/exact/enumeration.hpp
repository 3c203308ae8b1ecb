// The optimum of a small problem by trying everything, in exact arithmetic.
#pragma once

#include <bit>

#include "support.hpp"

namespace specbundle::test {

__extension__ using Wide = __int128;

/// Exact for sizes from 2^-8 to 2^58, and rounded down otherwise.
inline Wide fixed_point(double value) { return static_cast<Wide>(std::floor(std::ldexp(value, 60))); }

inline Wide fixed_cut_weight(const Graph& graph, const std::vector<int>& part) {
  Wide total = 0;
  for (const auto& [u, v, weight] : graph.edges) total += part.at(u) != part.at(v) ? fixed_point(weight) : 0;
  return total;
}

/// The largest cut, or with `balanced` minus the smallest bisection.
inline Wide enumerated_optimum(const Graph& graph, bool balanced) {
  const int order = graph.vertices;
  std::vector<Wide> weights(Index{order} * order);
  for (const auto& [u, v, weight] : graph.edges) {
    if (u != v) weights[v * order + u] = weights[u * order + v] += fixed_point(balanced ? -weight : weight);
  }
  Wide best = -(Wide{1} << 126U), total = 0;
  for (unsigned step = 1, sides = 0;; ++step) {
    if (!balanced || std::abs(2 * std::popcount(sides) - order) <= 1) best = std::max(best, total);
    const int moved = std::countr_zero(step);
    if (moved == order - 1) return best;
    const Wide* const row = &weights[Index{moved} * order];
    for (int v = 0; v < order; ++v) total += ((sides >> v ^ sides >> moved) & 1U) == 0 ? row[v] : -row[v];
    sides ^= 1U << moved;
  }
}

}  // namespace specbundle::test
