#include <cmath>
#include <stdexcept>
#include <utility>

#include "base/dense.hpp"
#include "base/parallel.hpp"
#include "base/require.hpp"
#include "base/rounded.hpp"
#include "base/thread_scope.hpp"
#include "base/work.hpp"
#include "graph/adjacency.hpp"
#include "graph/isolated.hpp"
#include "graph/relaxations.hpp"
#include "graph/rounding.hpp"
#include "pipeline/budget.hpp"
#include "pipeline/finish.hpp"
#include "proof/bound.hpp"
#include "specbundle/solver.hpp"

namespace specbundle {
namespace {

// Beyond this the local search's heap leaves the cache, and annealing alone gains more in the same time.
constexpr Index kLargestSearchedOrder = 50000;
// Of a time limit, so that a solve that reaches it leaves some time to improve the cut.
constexpr double kSolveShare = 0.97;

/// Whether every cut's weight is an integer, also as computed.
bool has_integer_cuts(const Graph& graph) {
  double total = 0;
  for (const Edge& edge : graph.edges) {
    if (edge.weight != std::floor(edge.weight)) return false;
    total += std::abs(edge.weight);
  }
  return total < 0x1p53 && graph.relative_error == 0 && graph.absolute_error == 0;
}

int threads_for(const Graph& graph, const Options& options) {
  return graph.vertices < parallel::kSmallestOrder ? 1 : std::max(options.threads, 1);
}

/// About half of what the solve took.
double rounding_work(const Graph& graph, const Result& result) {
  const double order = real(result.factor.rows());
  const double nonzeros = 2 * real(std::ssize(graph.edges)) + 9 * real(std::ssize(result.cuts));
  const double search = real(result.gradients) * gradient_work(order, nonzeros, real(result.factor.cols()));
  return search / 3 + (real(result.matvecs) * (nonzeros + 3 * order) + 1e6) / 4;
}

Separator together(const Separator& first, const Separator& second) {
  if (!second) return first;
  const auto separate = [=](const Factor& factor) {
    std::vector<Row> rows = first(factor);
    std::ranges::move(second(factor), std::back_inserter(rows));
    return rows;
  };
  return CutFamily{separate, [=](const Row& cut) { return stands_for(first, cut) || stands_for(second, cut); }};
}

/// A solve that ends early may have proved less than counting the edges does.
void tighten_by_counting(const Vector& diagonal, const Options& options, Result& result) {
  const StandardArithmetic arithmetic;
  Sum sum;
  for (const double multiplier : diagonal) sum.add({multiplier});
  if (!proof::tighten_by_counting(sum.total(), result)) return;
  result.dual.setZero();
  result.dual.head(diagonal.size()) = diagonal;
  pipeline::finish(result, {}, options);
}

/// The objective was rounded up, so that a bound holds for the graph. A value that is attained must be rounded down.
void allow_for_laplacian(const Graph& graph, double& attained) {
  const StandardArithmetic arithmetic;
  double total = 0;
  for (const Edge& edge : graph.edges) total += std::abs(edge.weight) + kLengthLostToUnderflow;
  const double excess = inflated(rounding_gamma(4 * real(std::ssize(graph.edges)) + 16) * total);
  attained = -printable_bound(Rounded{-attained, excess}.upper());
}

CutResult solve_and_round(const Graph& graph, Problem problem, bool balanced, Options options,
                          const CutOptions& cut_options) {
  Budget budget(options);
  require(cut_options.improve_seconds >= 0, "the time for improving must not be negative");
  const int parts = balanced ? cut_options.parts : 2;
  if (cut_options.triangles) {
    options.separator = together(triangle_separator(graph, parts), options.separator);
  }
  options.always_prove = cut_options.start.dual.size() + cut_options.start.factor.size() > 0;  // Counting will do.
  CutResult result;
  result.partial_separation = cut_options.triangles && order(problem) > kFullSeparationOrder;
  const auto solve = [&](const Options& own) { return solve_from(cut_options.start, std::move(problem), own); };
  if (balanced) options.attain = Attain::never;  // The balance leaves no interior.
  result.relaxation = budget.run_attaining(options, solve, kSolveShare);
  Result& relaxation = result.relaxation;
  if (relaxation.attained_kind != BoundKind::none) allow_for_laplacian(graph, relaxation.attained);
  if (relaxation.status != Status::optimal) {
    const auto order = static_cast<int>(relaxation.factor.rows());
    tighten_by_counting(graph::counting_dual(graph, order, balanced, parts), options, relaxation);
  }
  const double sign = balanced ? -1 : 1;
  result.bound = sign * relaxation.bound + 0.0;
  if (has_integer_cuts(graph) && std::isfinite(result.bound))
    result.integer_bound = sign * std::floor(relaxation.bound) + 0.0;

  // The larger the graph, the less one attempt differs from another.
  const Index attempts = balanced || graph.vertices <= kLargestSearchedOrder ? 1 + 100000 / graph.vertices : 0;
  const ThreadScope threads(threads_for(graph, options));
  result.cut = graph::round_factor(graph, relaxation.factor,
                                   {.balanced = balanced,
                                    .parts = parts,
                                    .seed = options.seed,
                                    .attempts = attempts,
                                    .work = rounding_work(graph, relaxation),
                                    .thorough = true,
                                    .improve_seconds = cut_options.improve_seconds,
                                    .unbeatable = result.integer_bound,
                                    .should_stop = [&] { return budget.must_stop(); }});
  result.cut_is_optimal = result.integer_bound == result.cut.weight;
  budget.account(relaxation);
  return result;
}

/// A caller who exchanges points or cuts with the solve needs its own numbering there.
bool may_renumber(const Options& options, const Point& start = {}) {
  return !options.separator && !options.on_checkpoint && start.dual.size() + start.factor.size() == 0 &&
         start.cuts.empty();
}

}  // namespace

Cut round_maxcut(const Graph& graph, const Factor& factor, int attempts, std::uint64_t seed) {
  graph::validate(graph);
  if (factor.rows() != graph.vertices || factor.cols() < 1)
    throw std::invalid_argument("the factor needs one row for each vertex");
  const ThreadScope threads(1);
  return graph::round_factor(graph, factor, {.seed = seed, .attempts = std::max(attempts, 1)});
}

CutResult maxcut(const Graph& graph, const Options& options, const CutOptions& cut_options) {
  graph::validate(graph);
  if (const graph::Core core(graph); core.dropped() > 0 && may_renumber(options, cut_options.start)) {
    CutResult result = maxcut(core.graph(), options, cut_options);
    core.restore(result, false, 2);
    return result;
  }
  return solve_and_round(graph, graph::maxcut_relaxation(graph, threads_for(graph, options)), false, options,
                         cut_options);
}

CutResult bisect(const Graph& graph, const Options& options, const CutOptions& cut_options) {
  graph::validate(graph, cut_options.parts);
  // Where one part has room for all vertices with an edge, the balance costs nothing.
  const graph::Core core(graph, cut_options.parts);
  if (core.dropped() >= core.kept() && may_renumber(options, cut_options.start)) {
    const Graph kept = core.graph();
    Problem problem = bisect_problem(kept, cut_options.parts);
    problem.rows.pop_back();
    CutResult result = solve_and_round(kept, std::move(problem), true, options, cut_options);
    core.restore(result, true, cut_options.parts);
    return result;
  }
  return solve_and_round(graph, bisect_problem(graph, cut_options.parts), true, options, cut_options);
}

}  // namespace specbundle
