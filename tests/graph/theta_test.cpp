#include <algorithm>
#include <numbers>
#include <numeric>

#include "graph/theta/kernel.hpp"
#include "support.hpp"

namespace specbundle::test {
namespace {

Index kernel_order(const Graph& graph) { return graph::Kernel(graph.vertices, graph::theta_pairs(graph, false)).order; }

double odd_cycle_theta(int vertices) { return vertices / (1 + 1 / std::cos(std::numbers::pi / vertices)); }

/// With the vertices shuffled.
Graph union_of(const std::vector<Graph>& parts, Random& random) {
  Graph whole{0};
  for (const Graph& part : parts) {
    for (const Edge& edge : part.edges) whole.edges.push_back({whole.vertices + edge.u, whole.vertices + edge.v});
    whole.vertices += part.vertices;
  }
  std::vector<int> number(whole.vertices);
  std::iota(number.begin(), number.end(), 0);
  std::shuffle(number.begin(), number.end(), random);
  for (Edge& edge : whole.edges) edge = {number[edge.u], number[edge.v]};
  return whole;
}

TEST(Theta, RemovingDominatedVerticesKeepsTheValueAndGivesAPointOfTheWholeGraph) {
  Random random(1);
  int reduced = 0;
  for (int trial = 0; trial < 40; ++trial) {
    const Graph graph = random_graph(pick(1, 22, random), uniform(0.05, 0.5, random), 1, 1, random);
    const bool complement = trial % 4 == 0;
    const Problem problem = theta_problem(graph, complement);
    const Result direct = solve(problem, {.tolerance = 1e-8});
    const Result result = theta(graph, {}, complement);
    expect_solves(problem, result, direct.primal_objective - 1e-7);
    EXPECT_EQ(name(result.bound_kind), "certified");
    reduced += kernel_order(graph) < graph.vertices ? 1 : 0;
  }
  EXPECT_GT(reduced, 20);
}

TEST(Theta, NothingIsLeftOfATreeAndTheBoundIsItsLargestStableSet) {
  Random random(2);
  Graph tree{20000};
  for (int v = 1; v < tree.vertices; ++v) tree.edges.push_back({pick(0, v - 1, random), v});
  // A leaf is in some largest stable set, and children come after their parents.
  std::vector<bool> is_stable(tree.vertices, true);
  for (int child = tree.vertices - 1; child > 0; --child) {
    if (is_stable[child]) is_stable[tree.edges[child - 1].u] = false;
  }
  const auto size = real(std::ranges::count(is_stable, true));
  EXPECT_EQ(kernel_order(tree), 0);
  const double bound = theta(tree).bound;
  EXPECT_GE(bound, size);
  EXPECT_LE(bound, size + 1e-3);
}

TEST(Theta, ALongOddCycleIsSolvedThroughItsSmallCliques) {
  const int vertices = 401;
  const Graph graph = cycle(vertices);
  const Result result = theta(graph);
  expect_solves(theta_problem(graph), result, odd_cycle_theta(vertices));
  EXPECT_LT(result.factor.cols(), 30);
}

TEST(Theta, TheValuesOfComponentsAddUpAndTheirPointsJoinIntoOne) {
  Random random(3);
  for (int trial = 0; trial < 10; ++trial) {
    std::vector<Graph> parts = {Graph{pick(1, 3, random)}};
    double sum = parts[0].vertices;
    for (int count = pick(2, 5, random); count > 0; --count) {
      parts.push_back(cycle(2 * pick(2, 15, random) + 1));
      sum += odd_cycle_theta(parts.back().vertices);
    }
    const Graph graph = union_of(parts, random);
    const Result result = theta(graph);
    expect_solves(theta_problem(graph), result, sum);
    EXPECT_EQ(name(result.bound_kind), "certified");
  }
}

TEST(Theta, LimitsAndCutoffsSpeakOfAllComponentsTogether) {
  Random random(4);
  const Graph graph = union_of({cycle(5), cycle(9), random_graph(60, 0.3, 1, 1, random)}, random);
  const double value = theta(graph).primal_objective;
  EXPECT_EQ(name(theta(graph, {.cutoff = value - 0.1}).status), "optimal");
  EXPECT_LE(theta(graph, {.cutoff = value + 1}).bound, value + 1);
  for (const Options& options : {Options{.time_limit = 0}, Options{.iteration_limit = 0}}) {
    const Result result = theta(graph, options);
    EXPECT_NE(name(result.status), "optimal");
    EXPECT_GE(result.bound, value);
    expect_honest(theta_problem(graph), result);
  }
  EXPECT_THAT([&] { theta(graph, {.time_limit = -1}); }, ThrowsMessage<std::exception>(HasSubstr("time limit")));
}

}  // namespace
}  // namespace specbundle::test
