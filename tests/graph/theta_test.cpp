#include <numbers>

#include "graph/theta/kernel.hpp"
#include "support.hpp"

namespace specbundle::test {
namespace {

Index kernel_order(const Graph& graph) { return graph::Kernel(graph.vertices, graph::theta_pairs(graph, false)).order; }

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
  const double cosine = std::cos(std::numbers::pi / vertices);
  const Graph graph = cycle(vertices);
  const Result result = theta(graph);
  expect_solves(theta_problem(graph), result, vertices * cosine / (1 + cosine));
  EXPECT_LT(result.factor.cols(), 30);
}

}  // namespace
}  // namespace specbundle::test
