#include "graph/relaxations.hpp"

#include <algorithm>
#include <cmath>

#include "base/parallel.hpp"
#include "base/rounded.hpp"
#include "base/thread_scope.hpp"
#include "graph/adjacency.hpp"

namespace specbundle {
namespace {

/// sum += term, rounded up.
void add_upwards(double& sum, double term) {
  const double next = sum + term;
  const double taken = next - sum;
  const double lost = (sum - (next - taken)) + (term - taken);
  sum = lost > 0 ? std::nextafter(next, kInfinity) : next;
}

/// An error e in a weight changes <L,X> by at most 4 e. As X has a unit diagonal, its entries can share that evenly.
std::vector<Entry> weight_errors(const Graph& graph, int order, double scale) {
  if (graph.relative_error == 0 && graph.absolute_error == 0) return {};
  double total = graph.absolute_error;
  for (const Edge& edge : graph.edges) total += graph.relative_error * std::abs(edge.weight) + kUnderflow;
  std::vector<Entry> errors(order);
  for (int i = 0; i < order; ++i) errors[i] = {i, i, inflated(4 * std::abs(scale) * total / order) + 2 * kUnderflow};
  return errors;
}

/// scale L, where scale = numerator / denominator. Whatever rounding takes from an entry is added to the diagonal, so
/// that the objective is never below the exact one and the bound holds for the graph.
SymmetricMatrix scaled_laplacian(const Graph& graph, int order, double numerator, double denominator) {
  const StandardArithmetic arithmetic;
  SymmetricMatrix laplacian{.errors = weight_errors(graph, order, numerator / denominator)};
  std::vector<double> diagonal(order);
  laplacian.entries.reserve(graph.edges.size() + order);
  for (const auto& [u, v, weight] : graph.edges) {
    if (u == v || weight == 0) continue;
    const double product = weight * numerator;
    const double scaled = product / denominator;
    const bool exact = std::abs(scaled) > 1e-280 && std::fma(weight, numerator, -product) == 0 &&
                       std::fma(scaled, denominator, -product) == 0;
    laplacian.entries.push_back({std::min(u, v), std::max(u, v), -scaled});
    for (const int end : {u, v}) {
      add_upwards(diagonal[end], scaled);
      if (!exact) add_upwards(diagonal[end], 0x1p-50 * std::abs(scaled) + 1e-320);
    }
  }
  for (int i = 0; i < order; ++i) {
    if (diagonal[i] != 0) laplacian.entries.push_back({i, i, diagonal[i]});
  }
  return laplacian;
}

/// max <scale L, X> with a unit diagonal.
Problem cut_problem(const Graph& graph, int order, double numerator, double denominator) {
  Problem problem{{order}};
  parallel::both([&] { problem.objective = scaled_laplacian(graph, order, numerator, denominator); },
                 [&] {
                   problem.rows.reserve(order + 1);
                   for (int i = 0; i < order; ++i) problem.rows.push_back({{{{i, i, 1}}}, Sense::equal, 1});
                 });
  return problem;
}

SymmetricMatrix all_ones(int order) { return {{}, {{1, Vector::Ones(order)}}}; }

}  // namespace

Problem graph::maxcut_relaxation(const Graph& graph, int threads) {
  validate(graph);
  const ThreadScope scope(threads);
  return cut_problem(graph, graph.vertices, 1, 4);
}

Vector graph::counting_dual(const Graph& graph, int order, bool balanced, int parts) {
  const StandardArithmetic arithmetic;
  const double twice = balanced ? (1.0 - parts) / parts : 0.5;
  const Rounded scale{twice, parts == 2 ? 0 : kUnitRoundoff};
  Vector dual = Vector::Zero(order);
  for (const Entry& error : weight_errors(graph, order, twice / 2)) dual[error.row] = error.value;
  for (const auto& [u, v, weight] : graph.edges) {
    if (u == v || (balanced ? weight >= 0 : weight <= 0)) continue;
    for (const int end : {u, v}) add_upwards(dual[end], (scale * Rounded{weight}).upper());
  }
  return dual;
}

Problem maxcut_problem(const Graph& graph) { return graph::maxcut_relaxation(graph, 1); }

Problem bisect_problem(const Graph& graph, int parts) {
  graph::validate(graph, parts);
  const ThreadScope threads(1);
  const int order = (graph.vertices + parts - 1) / parts * parts;
  Problem problem = cut_problem(graph, order, 1.0 - parts, 2.0 * parts);
  problem.rows.push_back({all_ones(order), Sense::equal, 0});
  return problem;
}

}  // namespace specbundle
