#include "sdp/driver/schedule.hpp"

#include "sdp/driver/forecast.hpp"
#include "sdp/presolve/presolve.hpp"
#include "support.hpp"

namespace specbundle::test {
namespace {

using sdp::make_bundle_model, sdp::make_low_rank_model, sdp::make_sweep_model, sdp::make_interior_point_model;
using testing::ElementsAre;

std::vector<sdp::Stage> schedule(const Problem& problem, const Options& options = {}) {
  return sdp::make_schedule(sdp::presolve(problem), options);
}

auto runs(sdp::ModelMaker* maker) { return testing::Field(&sdp::Stage::make_model, maker); }

TEST(Schedule, ASmallProblemGoesStraightToTheInteriorPointModelOnOneThread) {
  const auto stages = schedule(theta_problem(cycle(5)), {.threads = 8});
  EXPECT_THAT(stages, ElementsAre(runs(make_interior_point_model), runs(make_low_rank_model)));
  EXPECT_EQ(stages[0].threads, 1);
}

TEST(Schedule, TheLowRankModelGetsALimitedTrialWhereTheInteriorPointOneCouldTakeOver) {
  const auto stages = schedule(maxcut_problem(torus(30)));
  ASSERT_THAT(stages, ElementsAre(runs(make_low_rank_model), runs(make_interior_point_model)));
  EXPECT_LT(stages[0].rival, kInfinity);
  EXPECT_EQ(stages[1].rival, kInfinity);
}

TEST(Schedule, ALargeGraphGetsSweepsAndNeverAnInteriorPointModel) {
  const auto stages = schedule(maxcut_problem(torus(200)));
  ASSERT_THAT(stages, ElementsAre(runs(make_sweep_model), runs(make_low_rank_model), runs(make_bundle_model)));
  EXPECT_EQ(stages[1].rival, kInfinity);
}

TEST(Schedule, TheCallersChoiceAndCapOnTheRankAreKept) {
  const auto low_rank = ElementsAre(runs(make_low_rank_model), runs(make_bundle_model));
  const Problem small = theta_problem(cycle(5));
  EXPECT_THAT(schedule(small, {.model = BlockModel::low_rank}), low_rank);
  EXPECT_THAT(schedule(small, {.max_rank = 3}), low_rank);
  EXPECT_THAT(schedule(small, {.refine = false}), ElementsAre(runs(make_bundle_model)));
  EXPECT_THAT(schedule(maxcut_problem(torus(30)), {.model = BlockModel::interior_point}),
              ElementsAre(runs(make_interior_point_model)));
}

TEST(Schedule, AStageYieldsOnceItsProgressPredictsMoreWorkThanItsRivalNeeds) {
  const auto work_until_yield = [](double work_per_digit) {
    const sdp::Stage stage{make_low_rank_model, 100};
    sdp::Forecast forecast;
    for (int work = 1; work < 6 * work_per_digit; ++work) {
      forecast.record(work, std::pow(10, 6 - work / work_per_digit));
      if (sdp::yields_to_rival(stage, forecast.spent(), forecast.remaining())) return real(work);
    }
    return kInfinity;
  };
  EXPECT_EQ(work_until_yield(15), kInfinity);
  EXPECT_LT(work_until_yield(50), 50);
}

TEST(Schedule, AStageThatIsStoppedEarlyDoesNotLoseTheBoundOfTheOneBefore) {
  const auto result = [](Status status, double bound, double error) {
    Result made;
    made.status = status;
    made.bound = bound;
    made.errors = {error, error, error};
    return made;
  };
  const Result stalled = result(Status::stalled, 10, 1e-2);
  const Result kept = sdp::better_of(stalled, result(Status::time_limit, 11, 1e-3));
  EXPECT_EQ(kept.status, Status::time_limit);
  EXPECT_EQ(kept.bound, 10);
  EXPECT_EQ(sdp::better_of(stalled, result(Status::time_limit, 9, 1)).bound, 9);
  EXPECT_EQ(sdp::better_of(stalled, result(Status::stalled, kInfinity, 1e-5)).errors.gap, 1e-5);
  EXPECT_EQ(sdp::better_of(stalled, result(Status::optimal, kInfinity, 1e-7)).bound, kInfinity);
}

TEST(Schedule, AnAnswerThatLacksItsBoundTriesACheapLaterStageAndOutlastsItsFailure) {
  Result unproved, stopped;
  unproved.status = Status::optimal;
  stopped.status = Status::time_limit;
  EXPECT_TRUE(sdp::deserves_bound(unproved, {make_low_rank_model, 100}, 100));
  EXPECT_FALSE(sdp::deserves_bound(unproved, {make_low_rank_model, 1e4}, 100));
  EXPECT_EQ(sdp::better_of(unproved, stopped).status, Status::optimal);
}

TEST(Schedule, OnlyAProofOfInfeasibilityOverrulesAnAnswerWithinTheTolerance) {
  Result unproved, ray;
  unproved.status = Status::optimal;
  ray.status = Status::primal_infeasible;
  EXPECT_EQ(sdp::better_of(unproved, ray).status, Status::optimal);
  ray.infeasibility_proved = true;
  EXPECT_EQ(sdp::better_of(unproved, ray).status, Status::primal_infeasible);
}

TEST(Schedule, TheSplittingModelGetsALongerTrialAndOnlyAGoodStart) {
  Random random(1);
  const auto stages = schedule(theta_problem(random_graph(120, 0.5, 1, 1, random)));
  const auto splitting = std::ranges::find(stages, &sdp::make_splitting_model, &sdp::Stage::make_model);
  ASSERT_NE(splitting, stages.end());
  EXPECT_LT(splitting->worst_start, 1);
  const sdp::Stage low_rank{make_low_rank_model, splitting->rival};
  EXPECT_TRUE(sdp::yields_to_rival(low_rank, 0.4 * low_rank.rival, kInfinity));
  EXPECT_FALSE(sdp::yields_to_rival(*splitting, 0.4 * low_rank.rival, kInfinity));
}

TEST(Schedule, TheSearchForABoundIsLimitedByTheRivalAndByTheSolve) {
  EXPECT_LT(sdp::work_for_bound({make_low_rank_model, 1e10}, 1e10), 1e10);
  EXPECT_EQ(sdp::work_for_bound({make_low_rank_model}, 1e10), 3e10);
  EXPECT_GT(sdp::work_for_bound({make_low_rank_model, 1}, 1), 1e6);
}

TEST(Schedule, RowsThatAreScatteredOverManyIndicesMakeTheInteriorPointModelWait) {
  Random random(1);
  Problem problem = theta_problem(Graph{300});
  for (int row = 0; row < 600; ++row) {
    std::vector<Entry>& entries = problem.rows.emplace_back().matrix.entries;
    for (int k = 0; k < 60; ++k)
      entries.push_back({pick(0, 149, random), pick(150, 299, random), uniform(-1, 1, random)});
  }
  EXPECT_THAT(schedule(problem).front(), runs(make_low_rank_model));
}

TEST(Schedule, WhereTheSplittingModelLooksCheapestTheLowRankOneStillGetsATrial) {
  Random random(1);
  Problem problem = theta_problem(Graph{300});
  for (int col = 0; col < 300; ++col) {
    for (int row = 0; row < col; ++row) {
      problem.rows.push_back({{{{row, col, 1}}}, Sense::at_least, 0});
      problem.rows.push_back({{{{row, col, 1}}}, Sense::at_most, uniform(0, 1e-2, random)});
    }
  }
  const auto stages = schedule(problem, {.tolerance = 1e-9});
  ASSERT_THAT(stages, ElementsAre(runs(sdp::make_splitting_model), runs(make_low_rank_model),
                                  runs(sdp::make_splitting_model), testing::_, testing::_));
  EXPECT_LT(stages[0].rival, kInfinity);
  EXPECT_EQ(stages[2].rival, kInfinity);
}

}  // namespace
}  // namespace specbundle::test
