#include "graph/exact/search.hpp"

#include <algorithm>

#include "base/arithmetic.hpp"
#include "graph/exact/decomposition.hpp"
#include "graph/rounding.hpp"

namespace specbundle::graph {
namespace {

void validate_start(const std::vector<int>& start, int vertices, int parts, bool balanced) {
  if (start.empty()) return;
  require_of_start(std::ssize(start) == vertices, "the start must have a part for each vertex");
  std::vector<int> sizes(parts);
  for (const int part : start) {
    require_of_start(part >= 0 && part < parts, "the start has a part that is out of range");
    require_of_start(++sizes[part] <= (vertices + parts - 1) / parts || !balanced,
                     "the start has a part that is too large");
  }
}

}  // namespace

SearchResult search_cuts(const Graph& graph, Goal goal, int parts, const SearchCall& call,
                         std::optional<Origin> origin) {
  const bool balanced = goal == Goal::smallest_bisection;
  validate(graph, parts);
  validate_start(call.search.start, graph.vertices, parts, balanced);
  const StandardArithmetic arithmetic;
  const Naming naming = origin ? Naming::of_qubo(graph.vertices - 1) : Naming::of_cut(balanced, parts);
  if (!origin) origin = {{}, decimal_step(weights_of(graph.edges), graph.relative_error, graph.absolute_error)};
  const auto maker = [&](double step) {
    return [&, step] {
      return std::make_unique<Decomposition>(graph, balanced, parts, call.options.tolerance, step,
                                             call.is_certified() ? &naming : nullptr);
    };
  };
  ProgramSource source{
      {goal == Goal::largest_cut ? specbundle::Goal::maximise : specbundle::Goal::minimise, origin->constant},
      {maker(origin->step)},
      [&](const std::vector<int>& part) { return (balanced ? -1 : 1) * cut_weight(graph, part); },
      naming};
  // A checkpoint may also be of the same decimals, rounded as any other weights are.
  if (origin->step > 0) source.makers.emplace_back(maker(0));
  return search_program(source, call);
}

}  // namespace specbundle::graph

namespace specbundle {

SearchResult exact_maxcut(const Graph& graph, const Options& options, const SearchOptions& search) {
  return graph::search_cuts(graph, graph::Goal::largest_cut, 2, {options, search});
}

SearchResult exact_bisect(const Graph& graph, const Options& options, const SearchOptions& search) {
  return graph::search_cuts(graph, graph::Goal::smallest_bisection, 2, {options, search});
}

SearchResult max_k_cut(const Graph& graph, int parts, const Options& options, const DiscreteOptions& how) {
  return graph::search_cuts(graph, graph::Goal::largest_cut, parts, {options, how.search, nullptr, how.exact});
}

SearchResult equipartition(const Graph& graph, int parts, const Options& options, const DiscreteOptions& how) {
  return graph::search_cuts(graph, graph::Goal::smallest_bisection, parts, {options, how.search, nullptr, how.exact});
}

}  // namespace specbundle
