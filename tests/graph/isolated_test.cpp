#include "support.hpp"

namespace specbundle::test {
namespace {

/// A 5-cycle on every third vertex.
Graph sparse_pentagon(int vertices, double weight = 1) {
  Graph graph{vertices};
  for (int k = 0; k < 5; ++k) graph.edges.push_back({3 * k + 1, 3 * ((k + 1) % 5) + 1, weight});
  return graph;
}

TEST(IsolatedVertices, TheAnswerOfMaxcutHoldsForTheWholeGraph) {
  const Graph graph = sparse_pentagon(40);
  for (const bool triangles : {false, true}) {
    const CutResult result = maxcut(graph, {}, {.triangles = triangles});
    expect_solves(maxcut_problem(graph), result.relaxation, triangles ? 4 : odd_cycle_bound(5));
    EXPECT_EQ(cut_weight(graph, result.cut.part), 4);
  }
}

TEST(IsolatedVertices, TheAnswerOfBisectIsBalancedOnTheWholeGraph) {
  for (const auto& [vertices, parts] : {std::pair{20, 2}, {41, 2}, {43, 3}}) {
    const Graph graph = sparse_pentagon(vertices, -1);
    const CutResult result = bisect(graph, {}, {.parts = parts});
    expect_solves(bisect_problem(graph, parts), result.relaxation, odd_cycle_bound(5) * 2 * (parts - 1) / parts);
    EXPECT_EQ(cut_weight(graph, result.cut.part), result.cut.weight);
    for (int part = 0; part < parts; ++part)
      EXPECT_LE(std::ranges::count(result.cut.part, part), (vertices + parts - 1) / parts);
  }
}

TEST(IsolatedVertices, EachAddsOneToTheta) {
  for (const int vertices : {14, 21, 132}) {
    const Graph graph = sparse_pentagon(vertices);
    expect_solves(theta_problem(graph), theta(graph), std::sqrt(5) + vertices - 5);
  }
}

TEST(IsolatedVertices, AMillionAddNoWorkToTheSolve) {
  const Graph graph = sparse_pentagon(1000000);
  EXPECT_EQ(maxcut(graph).relaxation.matvecs, maxcut(cycle(5)).relaxation.matvecs);
  EXPECT_LT(bisect(graph).relaxation.matvecs, 1000);
  EXPECT_NEAR(theta(graph, {.tolerance = 1e-8}).bound, std::sqrt(5) + 999995, 0.1);
}

}  // namespace
}  // namespace specbundle::test
