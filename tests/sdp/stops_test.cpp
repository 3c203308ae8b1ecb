// What a solve may claim when it ends before its time.
#include <thread>

#include "base/abandonable.hpp"
#include "base/stop_scope.hpp"
#include "proof/verify.hpp"
#include "sdp/driver/answers.hpp"
#include "specbundle/model.hpp"
#include "support.hpp"

namespace specbundle::test {
namespace {

TEST(Stops, WithoutIterationsTheBoundIsThatOfTheStart) {
  Random random(1);
  const Graph graph = random_graph(60, 0.3, 1, 5, random);
  for (const Problem& problem : {maxcut_problem(graph), bisect_problem(graph), theta_problem(graph)}) {
    Result first = solve(problem);
    EXPECT_LE(solve_from(first, problem, {.iteration_limit = 0}).bound, first.bound);
    first.dual[0] -= 1e-4;  // Z is then not quite psd.
    EXPECT_NEAR(solve_from(first, problem, {.iteration_limit = 0}).bound, first.bound, 1e-3 * std::abs(first.bound));
  }
}

TEST(Stops, AnXThatTheSeparatorHasNotSeenIsNotOptimal) {
  const Problem problem = maxcut_problem(cycle(5));
  const Result plain = solve(problem, {.tolerance = 1e-9});
  const std::atomic<bool> cancel = true;
  for (const BlockModel model : {BlockModel::low_rank, BlockModel::interior_point}) {
    const Options options{
        .tolerance = 1e-2, .model = model, .separator = triangle_separator(cycle(5)), .cancel = &cancel};
    EXPECT_EQ(solve_from(plain, problem, options).status, Status::interrupted);
  }
}

TEST(Stops, AnAnswerWithoutAProofIsOptimalOnlyIfTheCallersZIsNearlyPsd) {
  Problem problem = maxcut_problem(cycle(6));
  const Options options;
  Result unproved = solve(problem);
  proof::Bound().state_in(unproved);
  const sdp::Job job(problem, options, {}, {});
  EXPECT_EQ(sdp::with_dual_error_measured(job, unproved).status, Status::optimal);
  unproved.dual.head(2) += Vector{{1, -1}};  // b'y stays as it is.
  const Result measured = sdp::with_dual_error_measured(job, unproved);
  EXPECT_EQ(measured.status, Status::stalled);
  EXPECT_GT(measured.errors.dual, 0.1);
}

// C is 3 (I - J/n), whose eigenvalues are 3 and 0. The orders are on either side of the dense eigensolver's limit.
TEST(Stops, TheDualErrorOfAnAnswerWithoutAProofCountsOperators) {
  for (const int order : {20, 2100}) {
    const auto multiply = [](const Factor& in) -> Factor { return 3 * (in.rowwise() - in.colwise().mean()); };
    Problem problem = maxcut_problem({order});
    problem.objective.operators.push_back({order, multiply, 3});
    Random random(1);
    EXPECT_NEAR(proof::dual_error(problem, Vector::Constant(order, 1), random), 2, 1e-9);
    EXPECT_EQ(proof::dual_error(problem, Vector::Constant(order, 3.5), random), 0);
  }
}

TEST(Stops, ThePrimalErrorOfAStoppedSolveCoversNegativeEntries) {
  Model model = model_of(maxcut_problem(cycle(40)));
  model.variables[0].cone = Cone::doubly_nonnegative;
  const ModelResult result = solve_model(model, {.iteration_limit = 0});
  const double lowest = Matrix(result.factor * result.factor.transpose()).minCoeff();
  EXPECT_LT(lowest, 0);
  EXPECT_GE(result.errors.primal, -0.999 * lowest / (1 + std::sqrt(40)));
}

TEST(Stops, BelowTheRankOfTheOptimumASolveStallsSoon) {
  Random random(2);
  const Graph graph = random_graph(60, 0.4, 1, 1, random);
  Problem without_trace = maxcut_problem(graph);  // A scalar in no row hides the trace.
  without_trace.blocks.push_back(-1);
  without_trace.objective.entries.push_back({60, 60, -1});
  Problem identity = without_trace;  // No X of a lower rank is feasible, so y diverges.
  for (int i = 0; i < 5; ++i) {
    for (int j = 0; j < i; ++j) identity.rows.push_back({{{{i, j, 1}}}, Sense::equal, 0});
  }
  for (const Problem& problem : {maxcut_problem(graph), theta_problem(graph), without_trace, identity})
    EXPECT_EQ(solve(problem, {.iteration_limit = 1000, .max_rank = 2}).status, Status::stalled);
}

TEST(Stops, AGraphsBoundIsNeverWeakerThanCounting) {
  Graph star{200};
  for (int leaf = 1; leaf < 200; ++leaf) star.edges.push_back({0, leaf, leaf == 1 ? -3.0 : 1.0});
  const CutResult largest = maxcut(star, {.iteration_limit = 0});
  EXPECT_EQ(largest.bound, 198);
  expect_honest(maxcut_problem(star), largest.relaxation);
  EXPECT_GE(bisect(star, {.iteration_limit = 0}).bound, -3);
  EXPECT_LE(theta(cycle(201), {.iteration_limit = 0}).bound, 101);
}

TEST(Stops, OnlyACallerWithABoundOfItsOwnLosesThatOfASolveStoppedInItsSetUp) {
  const Stopwatch long_ago;
  std::this_thread::sleep_for(std::chrono::milliseconds(250));
  Problem problem = maxcut_problem(cycle(5));
  const Options proving{.time_limit = 0};
  sdp::Job kept(problem, proving, {}, long_ago);
  EXPECT_NE(kept.formulate(true), nullptr);
  EXPECT_TRUE(kept.begin());

  const Options hasty{.time_limit = 0, .always_prove = false};
  sdp::Job abandoned(problem, hasty, {}, long_ago);
  EXPECT_THROW(static_cast<void>(abandoned.formulate(true)), Stopped);
  EXPECT_FALSE(abandoned.begin());
  const Result result = sdp::unstarted_result(abandoned);
  EXPECT_EQ(result.status, Status::time_limit);
  EXPECT_EQ(result.bound_kind, BoundKind::none);
  EXPECT_EQ(result.factor.rows(), 5);
}

TEST(Stops, OutOfTimeAnEstimateThatIsFarTooLowStillGetsABound) {
  const Stopwatch long_ago;
  std::this_thread::sleep_for(std::chrono::milliseconds(550));
  Problem problem = maxcut_problem(cycle(6));
  const Options options{.time_limit = 0};
  sdp::Job job(problem, options, {}, long_ago);
  const auto formulation = job.formulate(true);
  ASSERT_LT(job.seconds_left(), 0);
  const sdp::DualAnswer answer = sdp::Certifier(job, *formulation).settle({Vector::Zero(6), 0, 0, 1e-12});
  EXPECT_EQ(answer.bound.kind(), BoundKind::certified);
  EXPECT_GE(answer.bound.value(), 6);
}

// The least trace with some entries of v v' given. No row bounds the trace, but y = 0 leaves Z = I.
TEST(Stops, AFeasibleStartIsMixedIntoTheLastPointForANearBound) {
  Random random(1);
  constexpr int kOrder = 60;
  const Vector vector = Vector::NullaryExpr(kOrder, [&] { return uniform(1, 2, random); });
  Problem problem{{kOrder}};
  for (int i = 0; i < kOrder; ++i) {
    problem.objective.entries.push_back({i, i, -1});
    for (int j = 0; j < i; ++j) {
      if (pick(0, 2, random) == 0) problem.rows.push_back({{{{j, i, 0.5}}}, Sense::equal, vector[i] * vector[j]});
    }
  }
  const Result full = solve(problem, {.model = BlockModel::low_rank});
  const Result early = solve(problem, {.iteration_limit = full.iterations / 2, .model = BlockModel::low_rank});
  ASSERT_EQ(early.bound_kind, BoundKind::certified);
  expect_honest(problem, early);
  EXPECT_GE(early.bound, -vector.squaredNorm());
  EXPECT_LT(early.bound, 0.95 * full.bound);
}

TEST(Stops, WorkThatIsAbandonedKeepsItsDataUntilItEnds) {
  const auto state = std::make_shared<std::atomic<int>>(0);
  const auto work = [state](const std::vector<int>& numbers) {
    for (*state = 1; *state == 1;) std::this_thread::yield();
    return *state = numbers.at(0);
  };
  {
    const StopScope stops([&] { return *state == 1; });
    const std::vector<int> numbers = {7};
    EXPECT_THROW(abandonably(10, numbers, work), Stopped);
  }
  EXPECT_TRUE(has_abandoned_work());
  *state = 2;
  while (has_abandoned_work()) std::this_thread::yield();
  EXPECT_EQ(*state, 7);
}

TEST(Stops, SlowWorkThatIsNotStoppedGivesItsResultOrItsException) {
  const StopScope stops([] { return false; });
  EXPECT_EQ(abandonably(10, 20, [](int number) { return number + 1; }), 21);
  EXPECT_THROW(abandonably(10, 0, [](int) -> int { throw std::domain_error("no"); }), std::domain_error);
}

}  // namespace
}  // namespace specbundle::test
