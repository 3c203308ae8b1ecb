#include "graph/exact/search.hpp"

#include <algorithm>

#include "base/arithmetic.hpp"
#include "base/require.hpp"
#include "base/stop_scope.hpp"
#include "base/thread_scope.hpp"
#include "graph/exact/decomposition.hpp"
#include "graph/rounding.hpp"
#include "search/encoding.hpp"
#include "search/search.hpp"

namespace specbundle::graph {
namespace {

/// The pieces, and their trees if the search resumes.
struct SetUp {
  Decomposition decomposition;
  std::optional<std::vector<search::Subtree>> resumed;
  /// By a stop. Another run may then have other pieces, so nothing is saved.
  bool is_cut_short;
};

SetUp set_up(const Graph& graph, bool balanced, double step, const Options& options, const std::string& checkpoint,
             const Budget& budget) {
  bool is_cut_short = false;
  const StopScope stops([&] { return is_cut_short = budget.ends_set_up(); });
  SetUp result{{graph, balanced, options.tolerance, step}, {}, is_cut_short};
  if (checkpoint.empty()) return result;
  result.resumed = search::decode_checkpoint(checkpoint, result.decomposition.pieces());
  if (result.resumed || is_cut_short) return result;
  // A checkpoint may also be of the same decimals, rounded as any other weights are.
  if (step > 0) return set_up(graph, balanced, 0, options, checkpoint, budget);
  throw search::BadCheckpoint("the checkpoint belongs to another problem");
}

std::string why_stalled(const search::Pieces& pieces) {
  if (std::ranges::any_of(pieces, [](const auto& piece) { return piece->variables() > kLargestBranched; }))
    return "more than " + std::to_string(kLargestBranched) +
           " vertices are left after the reductions, too many to branch on";
  return "the rounding of the weights, or the tolerance of an earlier run, leaves a wider gap than the tolerance";
}

}  // namespace

SearchResult search_cuts(const Graph& graph, Goal goal, const Options& options, const SearchOptions& search,
                         search::Workers* workers, std::optional<Origin> origin) {
  Budget budget(options);
  validate(graph);
  require(search.improve_seconds >= 0, "the time for improving must not be negative");
  const StandardArithmetic arithmetic;
  const ThreadScope scope(1);
  if (!origin) origin = {{}, decimal_step(weights_of(graph.edges), graph.relative_error, graph.absolute_error)};
  const bool balanced = goal == Goal::smallest_bisection;
  const proof::Orientation orientation(
      goal == Goal::largest_cut ? specbundle::Goal::maximise : specbundle::Goal::minimise, origin->constant);
  auto [decomposition, resumed, is_cut_short] = set_up(graph, balanced, origin->step, options, search.resume, budget);
  const search::Outcome found =
      search::run({decomposition, orientation, options, search, workers, budget, std::move(resumed), !is_cut_short});

  SearchResult result{.solution = decomposition.part(found.best),
                      .bound_kind = BoundKind::certified,
                      .nodes = found.nodes,
                      .open_nodes = found.open_nodes};
  const double value = (balanced ? -1 : 1) * cut_weight(graph, result.solution);
  const double bound = decomposition.bound(found.bound);
  result.value = orientation.own_value(value);
  result.bound = orientation.own_bound(std::max(bound, value));
  const bool is_closed =
      decomposition.is_closed(found.bound - found.value, bound - value, std::abs(result.value + options.offset));
  result.status = found.stop.value_or(is_closed ? Status::optimal : Status::stalled);
  if (result.status == Status::stalled) result.remark = why_stalled(decomposition.pieces());
  result.seconds = budget.seconds();
  return result;
}

}  // namespace specbundle::graph

namespace specbundle {

SearchResult exact_maxcut(const Graph& graph, const Options& options, const SearchOptions& search) {
  return graph::search_cuts(graph, graph::Goal::largest_cut, options, search, nullptr);
}

SearchResult exact_bisect(const Graph& graph, const Options& options, const SearchOptions& search) {
  return graph::search_cuts(graph, graph::Goal::smallest_bisection, options, search, nullptr);
}

}  // namespace specbundle
