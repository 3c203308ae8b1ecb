#include "support.hpp"

namespace specbundle::test {
namespace {

TEST(GoodCuts, CoarseningFindsTheStraightBordersOfATorusWithoutTheRelaxation) {
  const Graph graph = torus(24);
  const CutResult result = bisect(graph, {.iteration_limit = 0}, {.improve_seconds = 0});
  EXPECT_EQ(std::ranges::count(result.cut.part, 1), 24 * 12);
  EXPECT_LE(result.cut.weight, 2 * 24 + 4);
}

TEST(GoodCuts, ImprovingEndsOnceTheBoundIsMetAndNeverLosesTheFirstCut) {
  EXPECT_TRUE(maxcut(torus(10), {}, {.improve_seconds = 1e6}).cut_is_optimal);
  Random random(1);
  const Graph graph = random_graph(300, 0.05, 1, 1, random);
  const CutResult improved = maxcut(graph, {.tolerance = 1e-2}, {.improve_seconds = 0.05});
  EXPECT_GE(improved.cut.weight, maxcut(graph, {.tolerance = 1e-2}).cut.weight);
  EXPECT_EQ(improved.cut.weight, cut_weight(graph, improved.cut.part));
  EXPECT_THROW(maxcut(graph, {}, {.improve_seconds = -1}), std::invalid_argument);
}

}  // namespace
}  // namespace specbundle::test
