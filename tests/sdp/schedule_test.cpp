#include "sdp/driver/schedule.hpp"

#include "base/forecast.hpp"
#include "sdp/presolve/presolve.hpp"
#include "support.hpp"

namespace specbundle::test {
namespace {

using sdp::kBundleModel, sdp::kLowRankModel, sdp::kSweeps, sdp::kInteriorPointModel;
using testing::ElementsAre;

std::vector<sdp::Stage> schedule(const Problem& problem, const Options& options = {}) {
  return sdp::make_schedule(sdp::presolve(problem), options);
}

auto runs(const sdp::EngineKind& engine) { return testing::Field(&sdp::Stage::engine, &engine); }

TEST(Schedule, ASmallProblemGoesStraightToTheInteriorPointModelOnOneThread) {
  const auto stages = schedule(theta_problem(cycle(5)), {.threads = 8});
  EXPECT_THAT(stages, ElementsAre(runs(kInteriorPointModel), runs(kLowRankModel), runs(sdp::kPreciseModel)));
  EXPECT_EQ(stages[0].threads(8), 1);
}

TEST(Schedule, TheLowRankModelGetsALimitedTrialWhereTheInteriorPointOneCouldTakeOver) {
  const auto stages = schedule(maxcut_problem(torus(30)));
  ASSERT_THAT(stages, ElementsAre(runs(kLowRankModel), runs(kInteriorPointModel), runs(kLowRankModel)));
  EXPECT_LT(stages[0].rival, kInfinity);
  EXPECT_EQ(stages[1].rival, kInfinity);
}

TEST(Schedule, ALargeGraphGetsSweepsAndNeverAnInteriorPointModel) {
  const auto stages = schedule(maxcut_problem(torus(200)));
  ASSERT_THAT(stages, ElementsAre(runs(kSweeps), runs(kLowRankModel), runs(kBundleModel)));
  EXPECT_EQ(stages[1].rival, kInfinity);
}

TEST(Schedule, TheCallersChoiceAndCapOnTheRankAreKept) {
  const auto low_rank = ElementsAre(runs(kLowRankModel), runs(kBundleModel));
  const Problem small = theta_problem(cycle(5));
  EXPECT_THAT(schedule(small, {.model = BlockModel::low_rank}), low_rank);
  EXPECT_THAT(schedule(small, {.max_rank = 3}), low_rank);
  EXPECT_THAT(schedule(small, {.refine = false}), ElementsAre(runs(kBundleModel)));
  EXPECT_THAT(schedule(maxcut_problem(torus(30)), {.model = BlockModel::interior_point}),
              ElementsAre(runs(kInteriorPointModel)));
}

TEST(Schedule, AStageYieldsOnceItsProgressPredictsMoreWorkThanItsRivalNeeds) {
  const auto work_until_yield = [](double work_per_digit) {
    const sdp::Stage stage{&kLowRankModel, 1, 100};
    Forecast forecast;
    for (int work = 1; work < 6 * work_per_digit; ++work) {
      forecast.record(work, std::pow(10, 6 - work / work_per_digit));
      if (stage.yields(forecast)) return real(work);
    }
    return kInfinity;
  };
  EXPECT_EQ(work_until_yield(15), kInfinity);
  EXPECT_LT(work_until_yield(50), 50);
}

TEST(Schedule, AGrowingRankHandsOverOnlyToASplittingThatWouldRun) {
  const auto yields = [](const sdp::Costs& costs, double grown_work) {
    return sdp::make_schedule(costs).front().yields({}, grown_work);
  };
  const sdp::Costs costs{.low_rank = 1, .splitting = 100, .interior_point = 1000};
  EXPECT_TRUE(yields(costs, 50));
  EXPECT_FALSE(yields(costs, 5));
  EXPECT_FALSE(yields({.low_rank = 1, .splitting = 100, .interior_point = 100}, 50));
}

TEST(Schedule, ATrialEndsEarlyIfItsErrorStaysFarAboveItsLowestButNotForOneSwing) {
  const auto yields = [](double rival, int first_high, int last_high) {
    Forecast forecast;
    for (int work = 1; work <= 20; ++work) forecast.record(work, first_high <= work && work <= last_high ? 1e8 : 1e3);
    return sdp::Stage{&sdp::kSplitting, 1, rival}.yields(forecast);
  };
  EXPECT_TRUE(yields(100, 5, 20));
  EXPECT_FALSE(yields(100, 5, 15));
  EXPECT_FALSE(yields(100, 15, 20));
  EXPECT_FALSE(yields(kInfinity, 5, 20));
}

TEST(Schedule, AnAnswerThatLacksItsBoundTriesOnlyACheapLaterStage) {
  EXPECT_TRUE((sdp::Stage{&kLowRankModel, 1, 100}.leaves_bound_to_rival(100)));
  EXPECT_FALSE((sdp::Stage{&kLowRankModel, 1, 1e4}.leaves_bound_to_rival(100)));
}

TEST(Schedule, ForAnyCostsTheFirstEngineIsAffordableAndOneHasNoRival) {
  Random random(1);
  const auto work = [&] { return pick(0, 3, random) == 0 ? kInfinity : std::pow(10, uniform(5, 12, random)); };
  for (int trial = 0; trial < 1000; ++trial) {
    const sdp::Costs costs{
        .low_rank = std::pow(10, uniform(5, 12, random)), .splitting = work(), .interior_point = work()};
    const auto stages = sdp::make_schedule(costs);
    ASSERT_FALSE(stages.empty());
    EXPECT_LE(stages[0].work, 2 * std::min({costs.low_rank, costs.splitting, costs.interior_point}));
    const auto sure = std::ranges::count_if(stages, [](const sdp::Stage& stage) {
      return (stage.engine == &kInteriorPointModel || stage.engine == &kBundleModel) && stage.rival == kInfinity;
    });
    EXPECT_EQ(sure, 1);
    // So the trials before the interior-point model cost at most a small multiple of it.
    for (auto stage = stages.begin(); costs.sure < kInfinity && stage->engine != &kInteriorPointModel; ++stage)
      EXPECT_LE(stage->rival, costs.sure);
  }
}

TEST(Schedule, TheSplittingGetsALongerTrialAndOnlyAGoodStart) {
  Random random(1);
  const auto stages = schedule(theta_problem(random_graph(120, 0.5, 1, 1, random)));
  const auto splitting = std::ranges::find(stages, &sdp::kSplitting, &sdp::Stage::engine);
  ASSERT_NE(splitting, stages.end());
  EXPECT_TRUE(splitting->engine->needs_near_start);
  const sdp::Stage low_rank{&kLowRankModel, 1, splitting->rival};
  Forecast level;
  for (const double share : {0.1, 0.2, 0.3, 0.4}) level.record(share * low_rank.rival, 1e3);
  EXPECT_TRUE(low_rank.yields(level));
  EXPECT_FALSE(splitting->yields(level));
}

TEST(Schedule, TheSearchForABoundIsLimitedByTheRivalAndByTheSolve) {
  EXPECT_LT((sdp::Stage{&kLowRankModel, 1, 1e10}.work_for_bound(1e10)), 1e10);
  EXPECT_EQ(sdp::Stage{&kLowRankModel}.work_for_bound(1e10), 3e10);
  EXPECT_GT((sdp::Stage{&kLowRankModel, 1, 1}.work_for_bound(1)), 1e6);
  EXPECT_EQ(sdp::Stage{&kInteriorPointModel}.work_for_bound(1e10, true), 0);
  EXPECT_GT(sdp::Stage{&kInteriorPointModel}.work_for_bound(1e8, true), 0);
}

TEST(Schedule, RowsThatAreScatteredOverManyIndicesMakeTheInteriorPointModelWait) {
  Random random(1);
  Problem problem = theta_problem(Graph{300});
  for (int row = 0; row < 600; ++row) {
    std::vector<Entry>& entries = problem.rows.emplace_back().matrix.entries;
    for (int k = 0; k < 60; ++k)
      entries.push_back({pick(0, 149, random), pick(150, 299, random), uniform(-1, 1, random)});
  }
  EXPECT_THAT(schedule(problem).front(), runs(kLowRankModel));
}

TEST(Schedule, WhereTheSplittingLooksCheapestTheLowRankOneStillGetsATrial) {
  Random random(1);
  Problem problem = theta_problem(Graph{300});
  for (int col = 0; col < 300; ++col) {
    for (int row = 0; row < col; ++row) {
      problem.rows.push_back({{{{row, col, 1}}}, Sense::at_least, 0});
      problem.rows.push_back({{{{row, col, 1}}}, Sense::at_most, uniform(0, 1e-2, random)});
    }
  }
  const auto stages = schedule(problem, {.tolerance = 1e-9});
  ASSERT_THAT(stages,
              ElementsAre(runs(sdp::kSplitting), runs(kLowRankModel), runs(sdp::kSplitting), testing::_, testing::_));
  EXPECT_LT(stages[0].rival, kInfinity);
  EXPECT_EQ(stages[2].rival, kInfinity);
}

}  // namespace
}  // namespace specbundle::test
