#include "base/thread_scope.hpp"
#include "graph/annealing.hpp"
#include "support.hpp"

namespace specbundle::test {
namespace {

/// The lightest and the heaviest cut over all ways to fill parts of at most `room` vertices.
void enumerate_cuts(const Graph& graph, int room, std::vector<int>& sizes, std::vector<int>& part,
                    std::pair<double, double>& range) {
  if (std::ssize(part) == graph.vertices) {
    const double weight = cut_weight(graph, part);
    range = {std::min(range.first, weight), std::max(range.second, weight)};
    return;
  }
  for (int k = 0; k < std::ssize(sizes) && (k == 0 || sizes[k - 1] > 0); ++k) {
    if (sizes[k] == room) continue;
    ++sizes[k];
    part.push_back(k);
    enumerate_cuts(graph, room, sizes, part, range);
    part.pop_back();
    --sizes[k];
  }
}

std::pair<double, double> cut_range(const Graph& graph, int parts, int room) {
  std::pair range(kInfinity, -kInfinity);
  std::vector<int> sizes(parts);
  std::vector<int> part;
  enumerate_cuts(graph, room, sizes, part, range);
  return range;
}

/// `sign` is 1 for a maximum and -1 for a minimum.
void expect_encloses(const Graph& graph, const CutResult& result, double optimum, double sign) {
  EXPECT_EQ(name(result.relaxation.status), "optimal");
  EXPECT_EQ(result.relaxation.bound_kind, BoundKind::certified);
  EXPECT_GE(sign * result.bound, sign * optimum);
  EXPECT_GE(sign * result.integer_bound.value_or(std::nan("")), sign * optimum);
  EXPECT_EQ(result.cut.weight, cut_weight(graph, result.cut.part));
  EXPECT_LE(sign * result.cut.weight, sign * optimum);
  EXPECT_TRUE(!result.cut_is_optimal || result.cut.weight == optimum);
}

TEST(Graphs, EveryBoundIsOnTheRightSideOfTheOptimumByEnumeration) {
  Random random(1);
  for (int trial = 0; trial < 36; ++trial) {
    const Graph graph =
        random_graph(3 + trial % 12, uniform(0.1, 0.8, random), pick(-5, 1, random), pick(1, 9, random), random);
    const double largest = cut_range(graph, 2, graph.vertices).second;
    for (const bool triangles : {false, true})
      expect_encloses(graph, maxcut(graph, {.tolerance = 1e-5}, {triangles}), largest, 1);
    for (const int parts : {2, 3}) {
      const int room = (graph.vertices + parts - 1) / parts;
      const double smallest = cut_range(graph, parts, room).first;
      for (const bool triangles : {false, true}) {
        SCOPED_TRACE(testing::Message() << "trial " << trial << ", parts " << parts << ", triangles " << triangles);
        const CutResult result = bisect(graph, {.tolerance = 1e-4}, {triangles, parts});
        expect_encloses(graph, result, smallest, -1);
        for (int k = 0; k < parts; ++k) EXPECT_LE(std::ranges::count(result.cut.part, k), room);
      }
    }
  }
}

TEST(Graphs, TrianglesCloseTheGapOfAnOddCycle) {
  const CutResult result = maxcut(cycle(9), {}, {.triangles = true});
  expect_solves(maxcut_problem(cycle(9)), result.relaxation, 8);
  EXPECT_TRUE(result.cut_is_optimal);
  EXPECT_FALSE(result.partial_separation);
}

TEST(Graphs, OnALargeGraphThePartialSearchStillImprovesTheBound) {
  const Graph graph = torus(33);
  const CutResult result = maxcut(graph, {.iteration_limit = 6}, {.triangles = true});
  EXPECT_TRUE(result.partial_separation);
  EXPECT_LT(result.bound, 66 * odd_cycle_bound(33) - 0.5);
  EXPECT_GE(result.bound, 66 * 32);
}

TEST(Graphs, TinyAndHugeWeightsAndManyComponentsScaleTheBound) {
  for (const double weight : {1e-40, 0.3, 1e40}) {
    Graph graph{400};
    for (int v = 0; v < 300; ++v) graph.edges.push_back({v, v - v % 5 + (v + 1) % 5, weight});
    const CutResult result = maxcut(graph);
    EXPECT_NEAR(result.bound / weight, 60 * odd_cycle_bound(5), 1e-3);
    EXPECT_NEAR(result.cut.weight / weight, 240, 1e-9);
    EXPECT_FALSE(result.integer_bound);
  }
}

TEST(Graphs, ThetaHasItsClosedFormOnAnOddCycleAndItsComplement) {
  const double value = 11 / (1 + 1 / std::cos(std::acos(-1.0) / 11));
  expect_solves(theta_problem(cycle(11)), theta(cycle(11)), value);
  expect_solves(theta_problem(cycle(11), true), theta(cycle(11), {}, true), 11 / value);
}

TEST(Graphs, AnEqualSplitOfACycleHasTheBoundOfItsSecondEigenvalue) {
  const CutResult result = bisect(cycle(80));
  expect_solves(bisect_problem(cycle(80)), result.relaxation, -40 * (1 - std::cos(std::acos(-1.0) / 40)));
  EXPECT_EQ(result.cut.weight, 2);
}

TEST(Graphs, AGraphTooLargeForTheCacheIsSweptToTheSameAnswerOnAnyThreads) {
  const Graph graph = torus(225);
  const CutResult result = maxcut(graph, {.tolerance = 1e-3});
  EXPECT_EQ(result.relaxation.status, Status::optimal);
  EXPECT_EQ(result.relaxation.bound_kind, BoundKind::certified);
  EXPECT_GE(result.bound, 450 * odd_cycle_bound(225));
  EXPECT_EQ(result.cut.weight, cut_weight(graph, result.cut.part));
  const CutResult shared = maxcut(graph, {.tolerance = 1e-3, .threads = 2});
  EXPECT_NEAR(shared.bound, result.bound, 1e-6);
  EXPECT_EQ(shared.cut.part, result.cut.part);
}

TEST(Graphs, SweepsThatAreCutShortStillGiveABoundAndCanBeResumed) {
  const Graph graph = torus(225);
  const CutResult first = maxcut(graph, {.tolerance = 1e-4, .iteration_limit = 1, .threads = 2});
  EXPECT_EQ(first.relaxation.status, Status::iteration_limit);
  EXPECT_EQ(first.relaxation.bound_kind, BoundKind::certified);
  EXPECT_GE(first.bound, 450 * odd_cycle_bound(225));
  const CutResult second = maxcut(graph, {.tolerance = 1e-3}, {.start = first.relaxation});
  EXPECT_EQ(second.relaxation.status, Status::optimal);
  EXPECT_GE(second.bound, 450 * odd_cycle_bound(225));
}

// Points in a square, joined to those nearby. It is full of triangles, and of pairs with the same neighbours.
TEST(Graphs, AGeometricGraphNeedsNoWideFactor) {
  Random random(2);
  Graph graph{10000};
  const double reach = std::sqrt(2.5 / graph.vertices);
  std::vector<std::pair<double, double>> points(graph.vertices);
  for (auto& point : points) point = {uniform(0, 1, random), uniform(0, 1, random)};
  std::ranges::sort(points);
  for (int u = 0; u < graph.vertices; ++u) {
    for (int v = u + 1; v < graph.vertices && points[v].first < points[u].first + reach; ++v) {
      if (std::hypot(points[v].first - points[u].first, points[v].second - points[u].second) < reach)
        graph.edges.push_back({u, v});
    }
  }
  const CutResult result = maxcut(graph, {.tolerance = 5e-5});
  EXPECT_EQ(result.relaxation.status, Status::optimal);
  EXPECT_EQ(result.relaxation.bound_kind, BoundKind::certified);
  EXPECT_GE(result.bound, result.cut.weight);
  EXPECT_LE(result.relaxation.factor.cols(), 16);
  EXPECT_NEAR(maxcut(graph, {.tolerance = 5e-5, .threads = 2}).bound, result.bound, 1e-6);
  const CutResult resumed = maxcut(graph, {.tolerance = 2e-6, .iteration_limit = 10}, {.start = result.relaxation});
  EXPECT_EQ(resumed.relaxation.status, Status::optimal);
  EXPECT_LE(resumed.relaxation.factor.cols(), 32);
}

TEST(Graphs, WidelySpreadWeightsNeedNoWideFactor) {
  Graph graph = torus(226);  // It is bipartite.
  Random random(1);
  double total = 0;
  for (Edge& edge : graph.edges) total += edge.weight = std::exp(3 * std::normal_distribution()(random));
  const CutResult result = maxcut(graph, {.tolerance = 1e-4});
  EXPECT_EQ(result.relaxation.status, Status::optimal);
  EXPECT_GE(result.bound, total);
  EXPECT_LE(result.relaxation.factor.cols(), 16);
}

TEST(Graphs, SweepsHandOverAtOnceWhenTheGoalIsBelowTheirPrecision) {
  Graph graph{10000};
  Random random(3);
  for (int k = 0; k < 20000; ++k)
    graph.edges.push_back({k % 10000, (k + pick(1, 9999, random)) % 10000, k % 30 == 0 ? 1.0 : -1.0});
  const CutResult result = maxcut(graph);
  EXPECT_EQ(result.relaxation.status, Status::optimal);
  EXPECT_GE(result.bound, result.cut.weight);
  EXPECT_LE(result.relaxation.gradients, 3000);
}

TEST(Graphs, AnOptimumBelowTheRoundingErrorsOfSweepsIsStillReached) {
  Graph graph{50000};
  Random random(1);
  for (int v = 1; v < graph.vertices; ++v) {
    for (int k = 0; k < 3; ++k) graph.edges.push_back({pick(0, v - 1, random), v, -1});
  }
  Index widest = 0;
  const auto note_rank = [&](const Progress& progress) { widest = std::max(widest, progress.rank); };
  const CutResult result = maxcut(graph, {.tolerance = 1e-4, .on_progress = note_rank});
  EXPECT_EQ(result.relaxation.status, Status::optimal);
  EXPECT_GE(result.bound, 0);
  EXPECT_EQ(result.cut.weight, 0);
  EXPECT_LE(widest, 32);
}

TEST(Graphs, AnnealingEndsAtALocalOptimumNoWorseThanItsStartOnAnyThreads) {
  Random random(9);
  for (int trial = 0; trial < 10; ++trial) {
    const Graph graph = trial == 0 ? torus(100) : random_graph(pick(2, 200, random), 0.1, -3, 5, random);
    std::vector<int> start(graph.vertices);
    for (int& side : start) side = pick(0, 1, random);
    const graph::Adjacency adjacency(graph, graph.vertices);
    const auto annealed = [&](int count, Index sweeps) {
      const ThreadScope threads(count);
      Random stream(trial);
      std::vector<int> part = start;
      graph::Annealing(adjacency).improve(part, sweeps, stream, {});
      return part;
    };
    const std::vector<int> part = annealed(1, 30);
    EXPECT_EQ(annealed(2, 30), part);
    EXPECT_GE(cut_weight(graph, part), cut_weight(graph, annealed(1, 0)));
    EXPECT_GE(cut_weight(graph, annealed(1, 0)), cut_weight(graph, start));
    for (int v = 0; v < graph.vertices; ++v) {
      double gain = 0;
      for (const auto& [head, weight] : adjacency[v]) gain += part[head] == part[v] ? weight : -weight;
      ASSERT_LE(gain, 0) << trial;
    }
  }
}

// On a hypercube every vertex is alike, so the bound is a quarter of the order times the second eigenvalue, 2.
TEST(Graphs, SweepsKeepTheBalanceOfALargeEqualSplit) {
  Graph cube{1 << 16};
  for (int v = 0; v < cube.vertices; ++v) {
    for (int bit = 1; bit < cube.vertices; bit *= 2) {
      if ((v & bit) == 0) cube.edges.push_back({v, v + bit});
    }
  }
  const CutResult result = bisect(cube, {.tolerance = 1e-3, .iteration_limit = 4, .proof = Proof::lanczos});
  EXPECT_EQ(result.relaxation.status, Status::optimal);
  EXPECT_LE(result.relaxation.factor.colwise().sum().norm(), 1e-2);
  EXPECT_LE(result.bound, 32768);
  EXPECT_GE(result.bound, 32700);
}

TEST(Graphs, BadOnesAreRefused) {
  EXPECT_THROW(maxcut({2, {{0, 2}}}), std::invalid_argument);
  EXPECT_THROW(maxcut({2, {{0, 1, kInfinity}}}), std::invalid_argument);
  EXPECT_THROW(bisect(cycle(4), {}, {.parts = 5}), std::invalid_argument);
}

}  // namespace
}  // namespace specbundle::test
