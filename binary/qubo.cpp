// A quadratic binary program is a largest cut on one more vertex: x[i] is 1 if the cut separates i from that one, and
// x[i] x[j] = (x[i] + x[j] - [the cut separates i and j]) / 2.
#include <cmath>

#include "base/arithmetic.hpp"
#include "base/thread_scope.hpp"
#include "binary/hidden_rows.hpp"
#include "binary/solve.hpp"
#include "graph/exact/search.hpp"

namespace specbundle::binary {
namespace {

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

/// From a cut of that graph to the variables.
SearchResult with_variables(const Qubo& problem, SearchResult result) {
  const int zero = result.solution.back();
  result.solution.pop_back();
  for (int& side : result.solution) side ^= zero;
  result.value = (value_of(problem, result.solution) + Rounded{problem.constant}).value;
  return result;
}

SearchResult search_as_cut(const Qubo& problem, bool maximise, const SearchCall& call) {
  SearchOptions search = call.search;
  if (!search.start.empty()) search.start.push_back(0);
  // The graph has halves of the terms.
  const graph::Origin origin{{problem.constant, problem.constant_error}, step_of(problem) / 2};
  return with_variables(problem,
                        graph::search_cuts(graph_of(problem, maximise ? 1 : -1),
                                           maximise ? graph::Goal::largest_cut : graph::Goal::negated_largest_cut, 2,
                                           {call.options, search, call.workers, call.exact}, origin));
}

/// The start need not meet the rows, so it joins only at the end.
SearchResult search_with_hidden_rows(const BinaryProgram& program, const Qubo& problem, const SearchCall& call) {
  SearchOptions search = call.search;
  if (!is_feasible(program, search.start)) search.start.clear();
  SearchResult result = search_with_rows(program, {call.options, search, call.workers, call.exact});
  const double sign = program.maximise ? 1 : -1;
  const std::vector<int> fallback = call.search.start.empty() ? std::vector<int>(problem.variables) : call.search.start;
  const double value = (value_of(problem, fallback) + Rounded{problem.constant}).value;
  if (sign * value > sign * result.value) std::tie(result.solution, result.value) = std::pair(fallback, value);
  return result;
}

}  // namespace

SearchResult relax_qubo(const Qubo& problem, const Options& options, const QuboOptions& how) {
  validate_objective(problem, {});
  const proof::Orientation orientation = orientation_of(problem, how.maximise);
  const Graph graph = graph_of(problem, orientation.sign());
  Options own = orientation.standard(options);
  own.attain = Attain::never;
  if (how.search.on_certificate) own.proof = Proof::cholesky;
  CutResult cut = maxcut(graph, own, {.triangles = how.triangles, .improve_seconds = how.search.improve_seconds});
  if (how.search.on_certificate && cut.relaxation.bound_kind == BoundKind::certified)
    how.search.on_certificate(graph::state_relaxation(graph, false, 2, cut, graph::Naming::of_qubo(problem.variables)));
  return with_variables(problem, {.status = cut.relaxation.status,
                                  .solution = std::move(cut.cut.part),
                                  .bound = orientation.own_bound(cut.bound),
                                  .bound_kind = cut.relaxation.bound_kind,
                                  .seconds = cut.relaxation.seconds,
                                  .remark = cut.relaxation.remark});
}

SearchResult solve_qubo(const Qubo& problem, bool maximise, const SearchCall& call) {
  const StandardArithmetic arithmetic;
  validate_objective(problem, call.search.start);
  Budget budget(call.options);
  const ThreadScope threads(1);
  const std::optional<BinaryProgram> program =
      call.is_certified() ? std::nullopt : with_hidden_rows(problem, maximise, budget);
  Options options = call.options;
  options.time_limit = std::max(0.0, budget.seconds_left());
  SearchOptions search = call.search;
  if (budget.ends_set_up() || budget.is_cancelled())
    search.on_checkpoint = nullptr;  // Another run may have other rows.
  const SearchCall rest{options, search, call.workers, call.exact};
  const double spent = budget.seconds();
  const auto timed = [&](SearchResult result) {
    result.seconds += spent;
    return result;
  };
  try {
    if (program) return timed(search_with_hidden_rows(*program, problem, rest));
  } catch (const graph::ForeignCheckpoint&) {
    // It may be of the same problem, searched as a cut.
  }
  return timed(search_as_cut(problem, maximise, rest));
}

}  // namespace specbundle::binary

specbundle::SearchResult specbundle::qubo(const Qubo& problem, const Options& options,
                                          const QuboOptions& qubo_options) {
  if (!qubo_options.exact) return binary::relax_qubo(problem, options, qubo_options);
  return binary::solve_qubo(problem, qubo_options.maximise, {options, qubo_options.search});
}
