#include "graph/exact/peeling.hpp"

#include <algorithm>

namespace specbundle::graph {

Peeling::Peeling(Graph& graph, int parts) : arcs_(graph, graph.vertices), is_peeled_(graph.vertices) {
  // A negative edge never goes, so it counts as enough edges to keep its ends.
  std::vector<Index> degrees(graph.vertices);
  for (const auto& [u, v, weight] : graph.edges) {
    for (const int end : {u, v}) degrees[end] += weight > 0 ? 1 : parts;
  }
  const auto consider = [&](int vertex) {
    if (is_peeled_[vertex] || degrees[vertex] >= parts) return;
    is_peeled_[vertex] = true;
    peeled_.push_back(vertex);
  };
  for (int vertex = 0; vertex < graph.vertices; ++vertex) consider(vertex);
  for (std::size_t next = 0; next < peeled_.size();) {
    for (const auto& arc : arcs_[peeled_[next++]]) {
      --degrees[arc.head];
      consider(arc.head);
    }
  }
  const auto is_gone = [&](const Edge& edge) { return is_peeled_[edge.u] || is_peeled_[edge.v]; };
  for (const Edge& edge : graph.edges) constant_ += is_gone(edge) ? edge.weight : 0;
  std::erase_if(graph.edges, is_gone);
}

void Peeling::restore(std::vector<int>& part) const {
  for (const int vertex : peeled_) part[vertex] = -1;
  std::for_each(peeled_.rbegin(), peeled_.rend(), [&](int vertex) {
    int choice = 0;
    while (std::ranges::any_of(arcs_[vertex], [&](const auto& arc) { return part[arc.head] == choice; })) ++choice;
    part[vertex] = choice;
  });
}

}  // namespace specbundle::graph
