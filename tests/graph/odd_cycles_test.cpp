#include "graph/odd_cycles.hpp"

#include "support.hpp"

namespace specbundle::test {
namespace {

double value_of(const Row& cut, const Matrix& x) { return to_dense(cut.matrix, x.rows()).cwiseProduct(x).sum(); }

/// X of a split, with 1 inside a part and -1 / (K - 1) between two.
Matrix random_split_matrix(Index order, int parts, Random& random) {
  const Eigen::VectorXi part = Eigen::VectorXi::NullaryExpr(order, [&] { return pick(1, parts, random); });
  return Matrix::NullaryExpr(order, order,
                             [&](Index i, Index j) { return part[i] == part[j] ? 1 : -1.0 / (parts - 1); });
}

TEST(OddCycles, AreViolatedByThePointAndHoldForEverySplit) {
  Random random(1);
  for (const int parts : {2, 2, 3, 4}) {
    const Graph graph = random_graph(40, 0.1, 1, 1, random);
    const Factor factor = dense::gaussian(40, 2, random).rowwise().normalized();
    const std::vector<Row> cuts = graph::violated_cycles({graph, 40}, factor, parts, 100);
    EXPECT_GT(cuts.size(), 5);
    for (const Row& cut : cuts) {
      EXPECT_LT(value_of(cut, factor * factor.transpose()), cut.rhs);
      EXPECT_TRUE(graph::is_cycle_inequality(cut, parts));
      for (int split = 0; split < 50; ++split)
        EXPECT_GE(value_of(cut, random_split_matrix(40, parts, random)), cut.rhs - 1e-12);
    }
  }
}

TEST(OddCycles, NoRowIsTakenForOneThatSomeSplitBreaks) {
  Random random(2);
  int taken = 0;
  for (int trial = 0; trial < 20000; ++trial) {
    const int parts = pick(2, 3, random);
    const int length = pick(1, 5, random);
    Row cut{{}, Sense::at_least, real(pick(2, 3, random) - length)};
    for (int k = 0; k < length; ++k) {
      const int i = pick(0, 3, random);
      const int j = pick(0, 3, random);
      cut.matrix.entries.push_back({i, j, (2 * pick(0, 1, random) - 1) * (i == j ? 1 : 0.5)});
    }
    if (!graph::is_cycle_inequality(cut, parts)) continue;
    ++taken;
    for (int split = 0; split < 30; ++split)
      ASSERT_GE(value_of(cut, random_split_matrix(4, parts, random)), cut.rhs - 1e-12);
  }
  EXPECT_GT(taken, 100);
}

TEST(OddCycles, CloseTheGapOfATorusWhoseShortestOddCyclesAreLong) {
  const CutResult result = maxcut(torus(13), {.tolerance = 1e-4, .cutoff = 26 * 12 + 0.9}, {.triangles = true});
  EXPECT_EQ(result.integer_bound, 26 * 12);
  EXPECT_TRUE(
      std::ranges::any_of(result.relaxation.cuts, [](const Row& cut) { return cut.matrix.entries.size() >= 13; }));
}

}  // namespace
}  // namespace specbundle::test
