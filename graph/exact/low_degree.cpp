#include "graph/exact/low_degree.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>

namespace specbundle::graph {
namespace {

/// The edges that replace a star. Edge k joins the neighbours other than k.
struct Replacement {
  double constant = 0;
  std::array<double, 3> weights = {};
};

Replacement replacement_of(const std::array<Adjacency::Arc, 3>& arcs) {
  const double total = arcs[0].weight + arcs[1].weight + arcs[2].weight;
  Replacement result{std::max(total, 0.0)};
  std::array<double, 3> gains = {};  // when neighbour k is alone on its side
  for (int k = 0; k < 3; ++k) gains[k] = std::max(arcs[k].weight, total - arcs[k].weight) - result.constant;
  for (int k = 0; k < 3; ++k) result.weights[k] = (gains[0] + gains[1] + gains[2]) / 2 - gains[k];
  return result;
}

}  // namespace

LowDegreeElimination::LowDegreeElimination(Graph& graph) {
  std::vector<std::map<int, double>> neighbours(graph.vertices);
  const auto add = [&](int u, int v, double weight) {
    if ((neighbours[u][v] += weight) == 0) neighbours[u].erase(v);
    if ((neighbours[v][u] += weight) == 0) neighbours[v].erase(u);
  };
  for (const auto& [u, v, weight] : graph.edges) add(u, v, weight);
  std::vector<int> waiting(graph.vertices);
  std::iota(waiting.begin(), waiting.end(), 0);
  while (!waiting.empty()) {
    Star star{waiting.back()};
    waiting.pop_back();
    const std::map<int, double>& around = neighbours[star.centre];
    if (around.empty() || around.size() > star.arcs.size()) continue;
    for (int k = 0; const auto& [head, weight] : around) star.arcs[k++] = {head, weight};
    const auto [constant, weights] = replacement_of(star.arcs);
    if (std::ranges::any_of(weights, [](double weight) { return weight != std::floor(weight); })) continue;
    for (int k = 0; k < 3; ++k) {
      if (weights[k] != 0) add(star.arcs[(k + 1) % 3].head, star.arcs[(k + 2) % 3].head, weights[k]);
      if (star.arcs[k].weight == 0) continue;
      add(star.centre, star.arcs[k].head, -star.arcs[k].weight);
      waiting.push_back(star.arcs[k].head);
    }
    constant_ += constant;
    stars_.push_back(star);
  }
  graph.edges.clear();
  for (int u = 0; u < graph.vertices; ++u) {
    for (const auto& [v, weight] : neighbours[u]) {
      if (u < v) graph.edges.push_back({u, v, weight});
    }
  }
}

void LowDegreeElimination::restore(std::vector<int>& part) const {
  std::for_each(stars_.rbegin(), stars_.rend(), [&](const Star& star) {
    double preference = 0;
    for (const auto& [head, weight] : star.arcs) preference += part[head] == 0 ? weight : -weight;
    part[star.centre] = preference > 0 ? 1 : 0;
  });
}

}  // namespace specbundle::graph
