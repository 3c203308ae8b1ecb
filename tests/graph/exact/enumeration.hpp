// The optimum of a small problem by trying everything, in exact arithmetic.
#pragma once

#include <bit>

#include "base/decimal.hpp"
#include "support.hpp"

namespace specbundle::test {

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

/// The same for any number of parts, and whole weights.
inline double enumerated_partition(const Graph& graph, int parts, bool balanced) {
  const int order = graph.vertices;
  Matrix weights = Matrix::Zero(order, order);
  for (const auto& [u, v, weight] : graph.edges) weights(std::min(u, v), std::max(u, v)) += balanced ? -weight : weight;
  std::vector<int> part(order), sizes(parts);
  const std::function<double(int, int)> best_from = [&](int v, int used) {
    double best = v == order ? 0 : -kInfinity;
    for (int choice = 0; v < order && choice < std::min(used + 1, parts); ++choice) {
      if (balanced && sizes[choice] * parts >= order) continue;
      double gain = 0;
      for (int u = 0; u < v; ++u) gain += part[u] != choice ? weights.data()[v * order + u] : 0;
      ++sizes[part[v] = choice];
      best = std::max(best, gain + best_from(v + 1, std::max(used, choice + 1)));
      --sizes[choice];
    }
    return best;
  };
  return best_from(0, 0);
}

}  // namespace specbundle::test
