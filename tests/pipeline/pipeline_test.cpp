#include "pipeline/pipeline.hpp"

#include "pipeline/parts.hpp"
#include "support.hpp"

namespace specbundle::test {
namespace {

/// Of a problem with the optimum 1, after one iteration.
Result answer_with(Status status, double error, double bound = kInfinity) {
  Result made;
  made.status = status;
  made.primal_objective = made.dual_objective = 1;
  made.bound = bound;
  made.bound_kind = std::isfinite(bound) ? BoundKind::certified : BoundKind::none;
  made.errors = {error, error, error};
  made.iterations = 1;
  return made;
}

/// Its inner answers are as accurate as they are asked to be, and their errors grow on the way back.
struct Lossy {
  void attempt(Status claim) {
    pipeline.attempt([&](const Options& wanted) {
      asked.push_back(wanted.tolerance);
      return budget.run(wanted, [&](const Options& own) { return answer_with(claim, std::max(own.tolerance, floor)); });
    });
  }

  Options options;
  double growth = 1;
  double floor = 0;
  Budget budget{options};
  pipeline::Pipeline<Result> pipeline{budget, options, {1}, [this](Result& result) { result.errors.primal *= growth; }};
  std::vector<double> asked = {};
};

TEST(Pipeline, AnAnswerThatIsOptimalOnlyInsideIsSolvedMoreFinely) {
  Lossy lossy{.options = {}, .growth = 50};
  lossy.attempt(Status::optimal);
  lossy.attempt(Status::optimal);
  EXPECT_THAT(lossy.asked, testing::ElementsAre(1e-6, testing::Lt(1e-6 / 50)));
  const Result result = std::move(lossy.pipeline).answer();
  EXPECT_EQ(result.status, Status::optimal);
  EXPECT_EQ(result.iterations, 2);
}

TEST(Pipeline, AClaimThatTheCallersErrorsNeverBearOutIsStalled) {
  Lossy lossy{.options = {}, .growth = 50, .floor = 1e-7};
  lossy.attempt(Status::optimal);
  EXPECT_TRUE(lossy.pipeline.is_open());
  const Result result = std::move(lossy.pipeline).answer();
  EXPECT_EQ(result.status, Status::stalled);
  EXPECT_DOUBLE_EQ(result.errors.primal, 5e-6);
}

TEST(Pipeline, ReformulationsGetTurnsOnlyWhileTheBudgetLasts) {
  Lossy lossy{.options = {.iteration_limit = 2}};
  for (int k = 0; k < 3; ++k) lossy.attempt(Status::stalled);
  EXPECT_EQ(lossy.asked.size(), 2);
  EXPECT_EQ(std::move(lossy.pipeline).answer().status, Status::iteration_limit);
}

TEST(Finish, NeedsTheBoundToBeNearAndTakesTheCutoffInTheCallersSense) {
  const auto status = [](Status claim, double bound, Goal goal, std::optional<double> cutoff) {
    Result result = answer_with(claim, 0, bound);
    pipeline::finish(result, {1, goal}, {.cutoff = cutoff});
    return result.status;
  };
  EXPECT_EQ(status(Status::optimal, 1 + 1e-7, Goal::maximise, {}), Status::optimal);
  EXPECT_EQ(status(Status::optimal, 1.1, Goal::maximise, {}), Status::stalled);
  EXPECT_EQ(status(Status::time_limit, 1.1, Goal::maximise, 2), Status::cutoff);
  EXPECT_EQ(status(Status::time_limit, 0.9, Goal::minimise, 2), Status::time_limit);
  EXPECT_EQ(status(Status::time_limit, 0.9, Goal::minimise, 0.5), Status::cutoff);
  EXPECT_EQ(status(Status::cutoff, 1.1, Goal::maximise, 1), Status::stalled);
}

TEST(Finish, ATurnThatIsStoppedEarlyDoesNotLoseTheBoundOfTheOneBefore) {
  const auto gives_way_to = [](const Result& next, Goal goal = Goal::maximise) {
    Result stalled = answer_with(Status::stalled, 1e-2, 10);
    const bool gives_way = pipeline::gives_way(stalled, next, goal);
    EXPECT_TRUE(gives_way || stalled.status == next.status);
    return gives_way;
  };
  EXPECT_FALSE(gives_way_to(answer_with(Status::time_limit, 1e-3, 11)));
  EXPECT_TRUE(gives_way_to(answer_with(Status::time_limit, 1e-3, 11), Goal::minimise));
  EXPECT_TRUE(gives_way_to(answer_with(Status::time_limit, 1, 9)));
  EXPECT_TRUE(gives_way_to(answer_with(Status::stalled, 1e-5)));
  EXPECT_TRUE(gives_way_to(answer_with(Status::optimal, 1e-7)));
}

TEST(Finish, OnlyAProofOfInfeasibilityOverrulesAnAnswerWithinTheTolerance) {
  Result unproved = answer_with(Status::optimal, 1e-7);
  Result ray = answer_with(Status::primal_infeasible, 1);
  EXPECT_FALSE(pipeline::gives_way(unproved, answer_with(Status::time_limit, 1, 10)));
  EXPECT_FALSE(pipeline::gives_way(unproved, ray));
  EXPECT_EQ(unproved.status, Status::optimal);
  ray.infeasibility_proved = true;
  EXPECT_TRUE(pipeline::gives_way(unproved, ray));
}

TEST(Parts, TheirBoundsAddUpwardsAndAreAsSureAsTheWeakest) {
  const auto total = [](BoundKind first, BoundKind second) {
    const auto solve = [&](Index part, const Options& /*own*/) {
      Result result;
      result.bound_kind = part == 0 ? first : second;
      result.bound = result.bound_kind == BoundKind::none ? kInfinity : 1e-30;
      return result;
    };
    Budget budget({});
    return pipeline::solve_in_turn({2, 1, solve, {}}, budget, {});
  };
  EXPECT_GT(total(BoundKind::certified, BoundKind::certified).bound, 1);
  EXPECT_EQ(total(BoundKind::enclosed, BoundKind::certified).bound_kind, BoundKind::enclosed);
  EXPECT_EQ(total(BoundKind::enclosed, BoundKind::probabilistic).bound_kind, BoundKind::probabilistic);
  EXPECT_EQ(total(BoundKind::none, BoundKind::certified).bound, kInfinity);
}

}  // namespace
}  // namespace specbundle::test
