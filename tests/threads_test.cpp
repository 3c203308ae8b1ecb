// Run under ThreadSanitizer too.
#include <gtest/gtest.h>
#include <omp.h>

#include <filesystem>
#include <future>
#include <thread>

#include "base/parallel.hpp"
#include "specbundle/exact.hpp"
#include "specbundle/graph.hpp"
#include "specbundle/solver.hpp"

namespace specbundle {
namespace {

Graph circulant(int vertices) {
  Graph graph{vertices};
  for (int v = 0; v < vertices; ++v) {
    for (const int step : {1, 2, 7}) graph.edges.push_back({v, (v + step) % vertices, 1.0 + v % 3});
  }
  return graph;
}

Index thread_count() { return std::distance(std::filesystem::directory_iterator("/proc/self/task"), {}); }

TEST(Threads, CopiesSolvedAtOnceGiveTheAnswersThatTheyGiveAlone) {
  const Graph graph = circulant(60);
  const Solver parent(maxcut_problem(graph));
  const Separator shared = triangle_separator(graph);
  const auto solve_child = [&](int child) {
    Solver solver = parent;
    solver.merge(0, child + 1, -1);
    return child % 2 == 0 ? solver.solve({.model = BlockModel::interior_point}).bound
                          : solver.solve({.iteration_limit = 10, .separator = shared}).bound;
  };
  std::array<std::future<double>, 4> bounds;
  for (int child = 0; child < 4; ++child) bounds[child] = std::async(std::launch::async, solve_child, child);
  for (int child = 0; child < 4; ++child) {
    const double alone = solve_child(child);
    EXPECT_EQ(bounds[child].get(), alone);
  }
}

TEST(Threads, AnotherThreadCancelsAndTheBoundIsStillProved) {
  std::atomic<bool> cancel = false;
  std::promise<void> running;
  const std::jthread canceller([&] {
    running.get_future().wait();
    cancel = true;
  });
  const auto wait_for_cancel = [&](const Progress& /*progress*/) {
    if (!cancel) running.set_value();
    while (!cancel) std::this_thread::yield();
  };
  const Result result =
      solve(maxcut_problem(circulant(300)), {.tolerance = 1e-12, .on_progress = wait_for_cancel, .cancel = &cancel});
  EXPECT_EQ(result.status, Status::interrupted);
  EXPECT_EQ(result.bound_kind, BoundKind::certified);
}

TEST(Threads, ThreeShareTheSearchOfSeparateCliquesAndAddUpTheirCuts) {
  constexpr int kCliques = 6, kOrder = 14;
  Graph graph{kCliques * kOrder};
  for (int u = 0; u < graph.vertices; ++u) {
    for (int v = u - u % kOrder; v < u; ++v) graph.edges.push_back({u, v});
  }
  const SearchResult result = exact_maxcut(graph, {.threads = 3});
  EXPECT_GE(result.nodes, kCliques);
  EXPECT_EQ(result.bound, kCliques * kOrder * kOrder / 4);
}

TEST(Threads, ATeamDoesEachTaskOfManyShortLoopsOnce) {
  const ThreadScope threads(3);
  std::vector<int> visits(7);
  for (int loop = 0; loop < 3000; ++loop) parallel::for_each(7, [&](Index k) { ++visits[k]; });
  EXPECT_EQ(visits, std::vector<int>(7, 3000));
}

TEST(Threads, ASolveOnOneThreadStartsNoOtherAndRestoresTheCallersSetting) {
  const Index before = thread_count();
  omp_set_num_threads(3);
  EXPECT_EQ(solve(maxcut_problem(circulant(200)), {.model = BlockModel::interior_point}).status, Status::optimal);
  EXPECT_LE(thread_count(), before);
  EXPECT_EQ(omp_get_max_threads(), 3);
}

}  // namespace
}  // namespace specbundle
