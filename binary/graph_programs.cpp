// Stable sets, cliques and clusters, as binary programs.
#include <algorithm>

#include "base/arithmetic.hpp"
#include "base/require.hpp"
#include "binary/solve.hpp"
#include "binary/vertex_reductions.hpp"

namespace specbundle::binary {
namespace {

constexpr double kMostMissingEdges = 1e7;

std::vector<double> checked_weights(const Graph& graph, const VertexWeights& weights) {
  if (weights.values.empty()) {
    std::vector<double> ones(graph.vertices, 1);
    return ones;
  }
  require(std::ssize(weights.values) == graph.vertices, "there must be a weight for each vertex");
  require(std::ranges::all_of(weights.values, [](double weight) { return std::abs(weight) <= kLargestValue; }),
          "a vertex has a weight that is not finite or exceeds 1e150");
  return weights.values;
}

void validate_start(const Neighbours& graph, const std::vector<int>& start, bool is_clique) {
  const Index size = std::ranges::count(start, 1);
  for (int v = 0; v < std::ssize(start); ++v) {
    const Index inside = std::ranges::count_if(graph[v], [&](int other) { return start[other] == 1; });
    graph::require_of_start(start[v] == 0 || inside == (is_clique ? size - 1 : 0),
                            is_clique ? "the start is not a clique" : "the start is not a stable set");
  }
}

/// At most one of each pair that is joined in `kernel`, or with `complement` of each that is not.
std::vector<BinaryRow> rows_of(const Kernel& kernel, bool complement) {
  std::vector<BinaryRow> rows;
  std::vector<int> open;
  for (int v = 0; v < std::ssize(kernel.values); ++v) {
    const double value = kernel.values[v];
    if (value == Kernel::kOpen) open.push_back(v);
    if (value != Kernel::kOpen) rows.push_back({{{v, v, 1}}, value, value});
  }
  double pairs = std::pow(open.size(), 2) / 2;
  for (const int v : open) pairs -= static_cast<double>(kernel.graph[v].size()) / 2;
  if (complement && pairs > kMostMissingEdges) {
    throw std::invalid_argument("after the reductions " + std::to_string(open.size()) +
                                " vertices are left, and more than ten million of their pairs have no edge");
  }
  for (const int v : open) {
    for (const int other : complement ? open : kernel.graph[v]) {
      if (other > v && (!complement || !std::ranges::binary_search(kernel.graph[v], other)))
        rows.push_back({{{v, v, 1}, {other, other, 1}}, -kInfinity, 1});
    }
  }
  return rows;
}

/// It has no rows yet.
BinaryProgram weight_of_set(const std::vector<double>& values, double relative_error) {
  BinaryProgram program{{.variables = static_cast<int>(values.size()), .relative_error = relative_error}, {}, true};
  for (int v = 0; v < std::ssize(values); ++v) program.objective.terms.push_back({v, v, values[v]});
  return program;
}

}  // namespace

BinaryProgram stable_program(const Graph& graph, const VertexWeights& weights, bool complement) {
  graph::validate(graph);
  BinaryProgram program = weight_of_set(checked_weights(graph, weights), weights.relative_error);
  program.rows = rows_of({neighbours_of(graph), std::vector<int>(graph.vertices, Kernel::kOpen), {}}, complement);
  return program;
}

bool are_all_one(const VertexWeights& weights) {
  return std::ranges::all_of(weights.values, [](double weight) { return weight == 1; });
}

SearchResult solve_stable(const Graph& graph, const VertexWeights& weights, bool complement, const SearchCall& call) {
  const StandardArithmetic arithmetic;
  graph::validate(graph);
  const std::vector<double> values = checked_weights(graph, weights);
  BinaryProgram program = weight_of_set(values, weights.relative_error);
  validate_objective(program.objective, call.search.start);
  Neighbours neighbours = neighbours_of(graph);
  validate_start(neighbours, call.search.start, complement);
  if (call.is_certified())
    return search_with_rows(stable_program(graph, weights, complement), call, {},
                            !are_all_one(weights) ? "program"
                            : complement          ? "clique"
                                                  : "stable");
  // The reductions keep an optimum of the weights as they are given. The errors of all weights go into the bound, so
  // it holds for the solutions that they rule out too.
  Kernel kernel = (complement ? clique_kernel : stable_kernel)(std::move(neighbours), values, call.search.start);
  program.rows = rows_of(kernel, complement);
  SearchOptions search = call.search;
  search.start = std::move(kernel.start);
  return search_with_rows(program, {call.options, search, call.workers, call.exact});
}

SearchResult solve_cluster(const Graph& graph, int size, const SearchCall& call) {
  graph::validate(graph);
  require(size >= 0 && size <= graph.vertices, "the size must lie between 0 and the number of vertices");
  graph::require_of_start(call.search.start.empty() || std::ranges::count(call.search.start, 1) == size,
                          "the start has another size");
  BinaryProgram program{{graph.vertices, {}, graph.relative_error, graph.absolute_error}, {{}}, true};
  for (const auto& [u, v, weight] : graph.edges) {
    if (u != v) program.objective.terms.push_back({u, v, weight});
  }
  for (int v = 0; v < graph.vertices; ++v) program.rows[0].terms.push_back({v, v, 1});
  program.rows[0].lower = program.rows[0].upper = size;
  return search_with_rows(program, call, {}, "cluster " + std::to_string(size));
}

}  // namespace specbundle::binary

namespace specbundle {

SearchResult stable_set(const Graph& graph, const Options& options, const DiscreteOptions& how,
                        const VertexWeights& weights) {
  return binary::solve_stable(graph, weights, false, {options, how.search, nullptr, how.exact});
}

SearchResult clique(const Graph& graph, const Options& options, const DiscreteOptions& how,
                    const VertexWeights& weights) {
  return binary::solve_stable(graph, weights, true, {options, how.search, nullptr, how.exact});
}

SearchResult cluster(const Graph& graph, int size, const Options& options, const DiscreteOptions& how) {
  return binary::solve_cluster(graph, size, {options, how.search, nullptr, how.exact});
}

}  // namespace specbundle
