#include "graph/theta/clique_cover.hpp"

namespace specbundle::graph {

// Each vertex joins the first clique of earlier vertices that are all its neighbours.
Vector clique_cover_dual(int order, const Pairs& pairs) {
  std::vector<std::vector<int>> earlier(order);
  for (const auto& [i, j] : pairs) earlier[j].push_back(i);
  std::vector<int> clique_of(order, -1), sizes, neighbours_in(order);
  for (int v = 0; v < order; ++v) {
    for (const int u : earlier[v]) {
      const int clique = clique_of[u];
      if (++neighbours_in[clique] == sizes[clique] && clique_of[v] < 0) clique_of[v] = clique;
    }
    for (const int u : earlier[v]) neighbours_in[clique_of[u]] = 0;
    if (clique_of[v] < 0) {
      clique_of[v] = static_cast<int>(sizes.size());
      sizes.push_back(0);
    }
    ++sizes[clique_of[v]];
  }
  Vector dual = Vector::Constant(std::ssize(pairs) + 1, static_cast<double>(sizes.size()));
  for (Index row = 1; const auto& [i, j] : pairs) dual[row++] *= clique_of[i] == clique_of[j] ? 1 : 0;
  return dual;
}

}  // namespace specbundle::graph
