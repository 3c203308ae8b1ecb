#include "sdp/driver/schedule.hpp"

#include "sdp/presolve/presolve.hpp"
#include "support.hpp"

namespace specbundle::test {
namespace {

using sdp::make_classical_model, sdp::make_refined_model, sdp::make_swept_model, sdp::make_whole_model;
using testing::ElementsAre;

std::vector<sdp::Stage> schedule(const Problem& problem, const Options& options = {}) {
  return sdp::make_schedule(sdp::presolve(problem), options);
}

auto runs(sdp::ModelMaker* maker) { return testing::Field(&sdp::Stage::make_model, maker); }

TEST(Schedule, ASmallProblemGoesStraightToTheWholeModelOnOneThread) {
  const auto stages = schedule(theta_problem(cycle(5)), {.threads = 8});
  EXPECT_THAT(stages, ElementsAre(runs(make_whole_model)));
  EXPECT_EQ(stages[0].threads, 1);
}

TEST(Schedule, TheThinModelGetsALimitedTrialWhereTheWholeOneCouldTakeOver) {
  const auto stages = schedule(maxcut_problem(torus(30)));
  ASSERT_THAT(stages, ElementsAre(runs(make_refined_model), runs(make_whole_model)));
  EXPECT_LT(stages[0].work, kInfinity);
  EXPECT_EQ(stages[1].work, kInfinity);
}

TEST(Schedule, ALargeGraphIsSweptAndNeverModelledWhole) {
  const auto stages = schedule(maxcut_problem(torus(200)));
  ASSERT_THAT(stages, ElementsAre(runs(make_swept_model), runs(make_refined_model)));
  EXPECT_EQ(stages[1].work, kInfinity);
}

TEST(Schedule, TheCallersChoiceAndCapOnTheRankAreKept) {
  const Problem small = theta_problem(cycle(5));
  EXPECT_THAT(schedule(small, {.model = BlockModel::thin}), ElementsAre(runs(make_refined_model)));
  EXPECT_THAT(schedule(small, {.max_rank = 3}), ElementsAre(runs(make_refined_model)));
  EXPECT_THAT(schedule(small, {.refine = false}), ElementsAre(runs(make_classical_model)));
  EXPECT_THAT(schedule(maxcut_problem(torus(30)), {.model = BlockModel::whole}), ElementsAre(runs(make_whole_model)));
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

}  // namespace
}  // namespace specbundle::test
