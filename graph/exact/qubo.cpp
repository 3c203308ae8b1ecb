// A quadratic binary program is a largest cut on one more vertex: x[i] is 1 if the cut separates i from that one, and
// x[i] x[j] = (x[i] + x[j] - [the cut separates i and j]) / 2.
#include <cmath>

#include "base/arithmetic.hpp"
#include "base/require.hpp"
#include "base/rounded.hpp"
#include "graph/exact/integer_graph.hpp"
#include "graph/exact/search.hpp"
#include "proof/orientation.hpp"

namespace specbundle::graph {
namespace {

void validate_qubo(const Qubo& problem) {
  require(problem.variables >= 1 && problem.variables < kLargestOrder,
          "a quadratic program needs between 1 and 99,999,999 variables");
  for (const double error : {problem.relative_error, problem.absolute_error})
    require(error >= 0 && error <= kLargestValue, "the errors of the terms must lie between 0 and 1e150");
  for (std::size_t k = 0; k < problem.terms.size(); ++k) {
    const auto [row, col, value] = problem.terms[k];
    if (std::min(row, col) < 0 || std::max(row, col) >= problem.variables)
      throw std::invalid_argument("term " + std::to_string(k) + " has a variable outside the problem");
    if (!(std::abs(value) <= kLargestValue))
      throw std::invalid_argument("term " + std::to_string(k) + " has a value that is not finite or exceeds 1e150");
  }
}

/// Its cuts weigh `sign` times the objective.
Graph graph_of(const Qubo& problem, double sign) {
  const StandardArithmetic arithmetic;
  Graph graph{problem.variables + 1};
  std::vector<Sum> linear(problem.variables);
  double error = problem.absolute_error;
  for (const auto& [row, col, value] : problem.terms) {
    const double half = sign * value / 2;
    if (2 * half != sign * value) error += kUnderflow;
    if (problem.relative_error > 0) error += problem.relative_error * std::abs(value) + kUnderflow;
    for (const int variable : {row, col}) linear[variable].add({half});
    if (row != col && half != 0) graph.edges.push_back({row, col, -half});
  }
  for (int variable = 0; variable < problem.variables; ++variable) {
    const Rounded total = linear[variable].total();
    error += total.error;
    if (total.value != 0) graph.edges.push_back({variable, problem.variables, total.value});
  }
  graph.absolute_error = inflated(error);
  return graph;
}

/// The graph has halves of the terms.
Origin origin_of(const Qubo& problem) {
  std::vector<double> values(problem.terms.size());
  std::ranges::transform(problem.terms, values.begin(), &Entry::value);
  return {{problem.constant, problem.constant_error},
          decimal_step(values, problem.relative_error, problem.absolute_error) / 2};
}

SearchResult relax_qubo(const Graph& graph, const proof::Orientation& orientation, const Options& options,
                        const QuboOptions& qubo_options) {
  CutResult cut = maxcut(graph, orientation.standard(options),
                         {.triangles = qubo_options.triangles, .improve_seconds = qubo_options.search.improve_seconds});
  return {.status = cut.relaxation.status,
          .solution = std::move(cut.cut.part),
          .bound = orientation.own_bound(cut.bound),
          .bound_kind = cut.relaxation.bound_kind,
          .seconds = cut.relaxation.seconds,
          .remark = cut.relaxation.remark};
}

}  // namespace

SearchResult solve_qubo(const Qubo& problem, const Options& options, const QuboOptions& qubo_options,
                        search::Workers* workers) {
  validate_qubo(problem);
  const proof::Orientation orientation(qubo_options.maximise ? specbundle::Goal::maximise : specbundle::Goal::minimise,
                                       {problem.constant, problem.constant_error});
  const Graph graph = graph_of(problem, orientation.sign());
  const Goal goal = qubo_options.maximise ? Goal::largest_cut : Goal::negated_largest_cut;
  SearchResult result = qubo_options.exact
                            ? search_cuts(graph, goal, options, qubo_options.search, workers, origin_of(problem))
                            : relax_qubo(graph, orientation, options, qubo_options);
  const int zero = result.solution.back();
  result.solution.pop_back();
  for (int& side : result.solution) side ^= zero;
  Sum value;
  value.add({problem.constant});
  for (const Entry& term : problem.terms)
    value.add({term.value * result.solution[term.row] * result.solution[term.col]});
  result.value = value.total().value;
  return result;
}

}  // namespace specbundle::graph

namespace specbundle {

SearchResult qubo(const Qubo& problem, const Options& options, const QuboOptions& qubo_options) {
  return graph::solve_qubo(problem, options, qubo_options, nullptr);
}

}  // namespace specbundle
