#include <chrono>
#include <cmath>
#include <stdexcept>

#include "core/thread_scope.hpp"
#include "eigen_oracle/dense.hpp"
#include "sdp/graph/adjacency.hpp"
#include "sdp/graph/rounding.hpp"
#include "specbundle/solver.hpp"

namespace specbundle {
namespace {

/// Whether every cut's weight is an integer, also as computed.
bool has_integer_cuts(const Graph& graph) {
  double total = 0;
  for (const Edge& edge : graph.edges) {
    if (edge.weight != std::floor(edge.weight)) return false;
    total += std::abs(edge.weight);
  }
  return total < 0x1p53;
}

/// About half of what the solve took, counted in operations so that runs repeat.
double rounding_work(const Graph& graph, const Result& result) {
  const double order = real(result.factor.rows());
  const double nonzeros = 2 * real(std::ssize(graph.edges)) + 9 * real(std::ssize(result.cuts));
  const double search = real(result.gradients) * (2000 + (nonzeros + 20 * order) * real(result.factor.cols()) / 30);
  return (search + real(result.matvecs) * (nonzeros + 3 * order) / 2 + 5e5) / 2;
}

CutResult solve_and_round(const Graph& graph, Problem problem, bool balanced, Options options,
                          const CutOptions& cut_options) {
  const auto started = std::chrono::steady_clock::now();
  const auto seconds = [&] {
    return std::chrono::duration<double>(std::chrono::steady_clock::now() - started).count();
  };
  const int parts = balanced ? cut_options.parts : 2;
  if (cut_options.triangles) {
    options.separator = [own = options.separator, triangles = triangle_separator(graph, parts)](const Factor& factor) {
      std::vector<Row> rows = triangles(factor);
      if (own) std::ranges::move(own(factor), std::back_inserter(rows));
      return rows;
    };
  }
  CutResult result;
  result.partial_separation = cut_options.triangles && order(problem) > kFullSeparationOrder;
  {
    Solver solver(std::move(problem));
    solver.warm_start(cut_options.start);
    result.relaxation = solver.solve(options);
  }
  const Result& relaxation = result.relaxation;
  const double sign = balanced ? -1 : 1;
  result.bound = sign * relaxation.bound + 0.0;
  if (has_integer_cuts(graph) && std::isfinite(result.bound))
    result.integer_bound = sign * std::floor(relaxation.bound) + 0.0;

  // The larger the graph, the less one attempt differs from another.
  const Index attempts = 1 + 100000 / graph.vertices;
  const auto should_stop = [&] {
    return (options.cancel != nullptr && options.cancel->load()) || seconds() > 1.1 * options.time_limit;
  };
  const core::ThreadScope threads(1);
  result.cut = sdp::round_factor(graph, relaxation.factor,
                                 {.balanced = balanced,
                                  .parts = parts,
                                  .seed = options.seed,
                                  .attempts = attempts,
                                  .work = rounding_work(graph, relaxation),
                                  .unbeatable = result.integer_bound,
                                  .should_stop = should_stop});
  result.cut_is_optimal = result.integer_bound == result.cut.weight;
  result.relaxation.seconds = seconds();
  return result;
}

}  // namespace

Cut round_maxcut(const Graph& graph, const Factor& factor, int attempts, std::uint64_t seed) {
  sdp::validate(graph);
  if (factor.rows() != graph.vertices || factor.cols() < 1)
    throw std::invalid_argument("the factor needs one row for each vertex");
  const core::ThreadScope threads(1);
  return sdp::round_factor(graph, factor, {.seed = seed, .attempts = attempts});
}

CutResult maxcut(const Graph& graph, const Options& options, const CutOptions& cut_options) {
  return solve_and_round(graph, maxcut_problem(graph), false, options, cut_options);
}

CutResult bisect(const Graph& graph, const Options& options, const CutOptions& cut_options) {
  return solve_and_round(graph, bisect_problem(graph, cut_options.parts), true, options, cut_options);
}

Result theta(const Graph& graph, const Options& options, bool complement) {
  return solve(theta_problem(graph, complement), options);
}

}  // namespace specbundle
