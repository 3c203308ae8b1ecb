#include "graph/theta/kernel.hpp"

#include <algorithm>
#include <numeric>
#include <queue>

#include "base/require.hpp"
#include "base/stop_scope.hpp"

namespace specbundle::graph {
namespace {

/// Fills `stand_in` with a dominated neighbour of each vertex that goes, and returns those in the order of their going.
std::vector<int> remove_dominating(const Pairs& pairs, std::vector<int>& stand_in) {
  std::vector<std::vector<int>> neighbours(stand_in.size());
  for (const auto& [i, j] : pairs) {  // This order keeps each list sorted.
    neighbours[i].push_back(j);
    neighbours[j].push_back(i);
  }
  const auto is_gone = [&](int v) { return stand_in[v] != v; };
  std::vector<int> gone;
  // Low degrees go first. Otherwise a hub would be looked at again whenever a neighbour has gone.
  using Waiting = std::pair<std::size_t, int>;
  std::priority_queue<Waiting, std::vector<Waiting>, std::greater<>> queue;
  std::vector<std::size_t> degrees(stand_in.size());
  for (const int v : stand_in) queue.emplace(degrees[v] = neighbours[v].size(), v);
  std::vector<bool> is_queued(stand_in.size(), true);
  while (!queue.empty() && !StopScope::is_due()) {
    const int v = queue.top().second;
    queue.pop();
    is_queued[v] = false;
    if (is_gone(v)) continue;
    std::erase_if(neighbours[v], is_gone);
    for (const int u : neighbours[v]) {
      const auto is_covered = [&](int w) {
        return w == u || is_gone(w) || std::ranges::binary_search(neighbours[u], w);
      };
      if (degrees[u] < degrees[v] || !std::ranges::all_of(neighbours[v], is_covered)) continue;
      stand_in[u] = v;
      gone.push_back(u);
      for (const int w : neighbours[u]) {
        --degrees[w];
        if (!is_queued[w]) queue.emplace(degrees[w], w);
        is_queued[w] = true;
      }
    }
  }
  return gone;
}

}  // namespace

Pairs theta_pairs(const Graph& graph, bool complement) {
  const int order = graph.vertices;
  require(!complement || Index{order} * order / 2 - std::ssize(graph.edges) <= kLargestOrder,
          "the complement has more than 100,000,000 edges");
  Pairs pairs;
  for (const Edge& edge : graph.edges) {
    if (edge.u != edge.v) pairs.emplace_back(std::minmax(edge.u, edge.v));
  }
  std::ranges::sort(pairs);
  pairs.erase(std::unique(pairs.begin(), pairs.end()), pairs.end());
  if (!complement) return pairs;
  Pairs others;
  auto next = pairs.begin();
  for (int i = 0; i < order; ++i) {
    for (int j = i + 1; j < order; ++j) {
      if (next != pairs.end() && *next == std::pair(i, j)) {
        ++next;
      } else {
        others.emplace_back(i, j);
      }
    }
  }
  return others;
}

Kernel::Kernel(int vertices, const Pairs& all_pairs) : stand_in(vertices), number(vertices, kIsolated) {
  std::iota(stand_in.begin(), stand_in.end(), 0);
  const std::vector<int> gone = remove_dominating(all_pairs, stand_in);
  std::for_each(gone.rbegin(), gone.rend(), [&](int u) { stand_in[u] = stand_in[stand_in[u]]; });
  for (const auto& [i, j] : all_pairs) {
    if (stand_in[i] != i || stand_in[j] != j) continue;
    pairs.emplace_back(i, j);
    number[i] = number[j] = 0;
  }
  for (int& place : number) place = place == kIsolated ? kIsolated : order++;
  for (auto& [i, j] : pairs) std::tie(i, j) = std::pair(number[i], number[j]);
  isolated = vertices - order - std::ssize(gone);
}

}  // namespace specbundle::graph
