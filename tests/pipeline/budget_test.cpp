#include "pipeline/budget.hpp"

#include <thread>

#include "support.hpp"

namespace specbundle::test {
namespace {

TEST(Budget, SolvesShareTheLimitsAndTheFailureProbabilityAndCountOn) {
  std::vector<Index> seen;
  const Options options{.time_limit = 1000, .iteration_limit = 10, .on_progress = [&](const Progress& progress) {
                          seen.push_back(progress.iteration);
                        }};
  Budget budget(options);
  double chances = 0;
  for (const Index left : {10, 6, 2, 0}) {
    EXPECT_EQ(budget.due(), left > 0 ? std::nullopt : std::optional(Status::iteration_limit));
    const auto solve = [&](const Options& own) {
      EXPECT_EQ(own.iteration_limit, left);
      EXPECT_LE(own.time_limit, 500);
      chances += own.failure_probability;
      own.on_progress({.iteration = 1});
      Result result;
      result.iterations = 4;
      result.matvecs = 7;
      return result;
    };
    budget.run(options, solve, 0.5);
  }
  EXPECT_LT(chances, options.failure_probability);
  EXPECT_THAT(seen, testing::ElementsAre(1, 5, 9, 13));
  Result total;
  budget.account(total);
  EXPECT_EQ(total.iterations, 16);
  EXPECT_EQ(total.matvecs, 28);
}

TEST(Budget, TheTimeThatACheckpointTakesDoesNotCountTowardsTheNext) {
  Budget budget({.checkpoint_seconds = 0.2});
  const auto wait = [] { std::this_thread::sleep_for(std::chrono::milliseconds(210)); };
  wait();
  double ended = 0;
  budget.checkpoint_if_due([&] {
    wait();
    ended = budget.seconds();
  });
  EXPECT_GT(ended, 0);
  budget.checkpoint_if_due([&] { EXPECT_GE(budget.seconds() - ended, 0.2); });
}

TEST(Budget, ACancellationStopsItAndReachesASolveWithOtherOptions) {
  std::atomic<bool> cancel = false;
  Budget budget({.cancel = &cancel});
  EXPECT_FALSE(budget.must_stop());
  cancel = true;
  EXPECT_TRUE(budget.must_stop());
  EXPECT_EQ(budget.due(), Status::interrupted);
  const Problem problem = maxcut_problem(torus(30));
  EXPECT_EQ(budget.run({}, [&](const Options& own) { return solve(problem, own); }).status, Status::interrupted);
}

}  // namespace
}  // namespace specbundle::test
