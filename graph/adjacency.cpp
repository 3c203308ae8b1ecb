#include "graph/adjacency.hpp"

#include <cmath>
#include <numeric>
#include <stdexcept>
#include <string>

#include "base/require.hpp"

namespace specbundle::graph {

Adjacency::Adjacency(const Graph& graph, Index order) : starts_(order + 2) {
  for (const Edge& edge : graph.edges) {
    if (edge.u == edge.v) continue;
    ++starts_[edge.u + 2];
    ++starts_[edge.v + 2];
  }
  std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
  arcs_.resize(starts_.back());
  for (const Edge& edge : graph.edges) {
    if (edge.u == edge.v) continue;
    arcs_[starts_[edge.u + 1]++] = {edge.v, edge.weight};
    arcs_[starts_[edge.v + 1]++] = {edge.u, edge.weight};
  }
}

void validate(const Graph& graph, int parts) {
  if (graph.vertices < 1 || graph.vertices > kLargestOrder)
    throw std::invalid_argument("a graph needs between 1 and 100,000,000 vertices");
  if (parts < 2 || parts > std::max(2, graph.vertices)) {
    throw std::invalid_argument("the number of parts must lie between 2 and the number of vertices");
  }
  for (const double error : {graph.relative_error, graph.absolute_error})
    require(error >= 0 && error <= kLargestValue, "the errors of a graph's weights must lie between 0 and 1e150");
  for (std::size_t k = 0; k < graph.edges.size(); ++k) {
    const auto [u, v, weight] = graph.edges[k];
    if (std::min(u, v) < 0 || std::max(u, v) >= graph.vertices) {
      throw std::invalid_argument("edge " + std::to_string(k) + " has a vertex outside the graph");
    }
    if (!(std::abs(weight) <= kLargestValue)) {
      throw std::invalid_argument("edge " + std::to_string(k) + " has a weight that is not finite or exceeds 1e150");
    }
  }
}

}  // namespace specbundle::graph
