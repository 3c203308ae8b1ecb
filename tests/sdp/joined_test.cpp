// A large block that a few rows join to a small rest.
#include "sdp/driver/joined_block.hpp"
#include "support.hpp"

namespace specbundle::test {
namespace {

constexpr int kJoinedSide = 26;
constexpr int kVertices = kJoinedSide * kJoinedSide;

/// The relaxation of a torus can cut any share t of its edges. Y has the order 2, with Y(1,1) = 1 and t + Y(0,0) =
/// `sum`. The objective is  2 t + 2 Y(0,1) = 2 t + 2 sqrt(sum - t),  which is largest at t = sum - 1/4.
Problem torus_and_root(Sense sense, double sum) {
  const Problem cuts = maxcut_problem(torus(kJoinedSide));
  Problem problem{{kVertices, 2}, {{{kVertices, kVertices + 1, 1}}}, cuts.rows};
  Row join{{{{kVertices, kVertices, 1}}}, sense, sum};
  for (const auto& [row, col, value] : cuts.objective.entries) {
    problem.objective.entries.push_back({row, col, value / kVertices});
    join.matrix.entries.push_back({row, col, value / kVertices / 2});
  }
  problem.rows.push_back(join);
  problem.rows.push_back({{{{kVertices + 1, kVertices + 1, 1}}}, Sense::equal, 1});
  return problem;
}

TEST(JoinedBlock, ItKeepsItsOwnRowsAndTheirSlacks) {
  Problem problem = torus_and_root(Sense::equal, 1);
  problem.blocks.push_back(-1);
  problem.rows[3].matrix.entries.push_back({kVertices + 2, kVertices + 2, 1});
  const sdp::JoinedBlock joined = sdp::find_joined_block(problem).value_or(sdp::JoinedBlock());
  EXPECT_THAT(joined.block.problem.blocks, testing::ElementsAre(kVertices, -1));
  EXPECT_EQ(joined.block.rows.size(), kVertices);
  EXPECT_THAT(joined.rest.rows, testing::ElementsAre(kVertices, kVertices + 1));
  EXPECT_THAT(joined.joins, testing::ElementsAre(testing::Field(&sdp::JoinedBlock::Join::row, 0)));
}

TEST(JoinedBlock, ThereIsNoneWithManyJoinsOrWithoutABoundOnItsTrace) {
  Problem unbounded = torus_and_root(Sense::equal, 1);
  Problem tied = unbounded;
  unbounded.rows.erase(unbounded.rows.begin());
  EXPECT_FALSE(sdp::find_joined_block(unbounded));
  for (int k = 0; k < 20; ++k) tied.rows.push_back({{{{k, k + 1, 1}, {kVertices, kVertices, 1}}}, Sense::at_most, 3});
  EXPECT_FALSE(sdp::find_joined_block(tied));
}

TEST(JoinedBlock, PricesLeadToTheOptimumAndItsProof) {
  for (const auto& [sense, sum, optimum] : {std::tuple(Sense::equal, 1.0, 2.5), {Sense::at_most, 5.0, 6.0}}) {
    const Problem problem = torus_and_root(sense, sum);
    const Result result = solve(problem, {.tolerance = 1e-4});
    EXPECT_EQ(result.status, Status::optimal);
    EXPECT_NEAR(result.primal_objective, optimum, 1e-3);
    EXPECT_GE(result.bound, optimum);
    EXPECT_EQ(result.bound_kind, BoundKind::certified);
    EXPECT_LT(result.factor.cols(), kVertices / 4);
  }
}

TEST(JoinedBlock, ALimitLeavesATrueBoundAndProgressCountsOn) {
  const Problem problem = torus_and_root(Sense::equal, 1);
  const Index all = solve(problem, {.tolerance = 1e-4}).iterations;
  Index last = 0;
  const auto on_progress = [&](const Progress& progress) {
    EXPECT_LE(std::exchange(last, progress.iteration), progress.iteration);
  };
  const Result result = solve(problem, {.tolerance = 1e-4, .iteration_limit = all - 2, .on_progress = on_progress});
  EXPECT_EQ(result.status, Status::iteration_limit);
  EXPECT_EQ(result.bound_kind, BoundKind::certified);
  EXPECT_GE(result.bound, 2.5);
}

TEST(JoinedBlock, ARowThatCannotHoldGetsItsRay) {
  EXPECT_TRUE(solve(torus_and_root(Sense::at_most, -1), {.tolerance = 1e-4}).infeasibility_proved);
}

}  // namespace
}  // namespace specbundle::test
