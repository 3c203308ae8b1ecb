#include "support.hpp"

namespace specbundle::test {
namespace {

Row entry_row(int i, int j, Sense sense, double rhs) { return {{{{i, j, i == j ? 1 : 0.5}}}, sense, rhs}; }

TEST(Solve, TheInstancesHaveTheirClosedFormOptima) {
  for (const auto& [file, optimum] : {std::pair("pentagon", std::sqrt(5.0)), {"two-blocks", 4.0}}) {
    const Problem problem = read_sdpa(source_file("instances/") + file + ".dat-s").problem;
    expect_solves(problem, solve(problem), optimum);
  }
}

TEST(Solve, EveryModelAndProofGivesTheValueOfAnOddCycle) {
  const Problem problem = maxcut_problem(cycle(61));
  for (const Options& options :
       {Options{.model = BlockModel::low_rank}, Options{.model = BlockModel::interior_point},
        Options{.model = BlockModel::low_rank, .early_stop = false}, Options{.tolerance = 1e-4, .refine = false},
        Options{.tolerance = 1e-4, .proof = Proof::lanczos}}) {
    const Result result = solve(problem, options);
    expect_solves(problem, result, odd_cycle_bound(61), options.tolerance);
    EXPECT_EQ(result.bound_kind, options.proof == Proof::lanczos ? BoundKind::probabilistic : BoundKind::certified);
  }
}

TEST(Solve, RescalingTheDiagonalOfXChangesNeitherTheOptimumNorAWarmStart) {
  Random random(1);
  for (const BlockModel model : {BlockModel::low_rank, BlockModel::interior_point}) {
    Problem problem = maxcut_problem(cycle(41));
    const Vector lengths = dense::gaussian(41, 1, random).array().exp();
    for (Entry& entry : problem.objective.entries) entry.value /= lengths[entry.row] * lengths[entry.col];
    for (Index i = 0; i < 41; ++i) problem.rows[i].rhs = lengths[i] * lengths[i];
    Solver solver(problem);
    const Result cold = solver.solve({.model = model});
    expect_solves(problem, cold, odd_cycle_bound(41));
    solver.warm_start(cold);
    const Result warm = solver.solve({.model = model});
    expect_solves(problem, warm, odd_cycle_bound(41));
    EXPECT_LE(2 * warm.gradients, cold.gradients);
  }
}

TEST(Solve, TheClassicalMethodTakesInequalities) {
  Problem problem = maxcut_problem(cycle(41));
  for (Row& row : problem.rows) row.sense = Sense::at_most;
  expect_solves(problem, solve(problem, {.tolerance = 1e-4, .refine = false}), odd_cycle_bound(41), 1e-4);
}

TEST(Solve, ARunThatHitsALimitStillProvesItsBound) {
  const Problem problem = maxcut_problem(cycle(201));
  for (const BlockModel model : {BlockModel::low_rank, BlockModel::interior_point}) {
    const Result result = solve(problem, {.time_limit = 0, .model = model});
    EXPECT_EQ(result.status, Status::time_limit);
    EXPECT_EQ(result.bound_kind, BoundKind::certified);
    EXPECT_GE(result.bound, odd_cycle_bound(201));
    expect_honest(problem, result);
  }
  EXPECT_EQ(solve(problem, {.tolerance = 1e-10, .iteration_limit = 1, .model = BlockModel::low_rank}).status,
            Status::iteration_limit);
}

TEST(Solve, ACappedRankStallsWithTheErrorsOfTheFactorThatItReturns) {
  Random random(1);
  const Problem problem = maxcut_problem(random_graph(50, 0.5, 1, 1, random));
  for (const bool refine : {true, false}) {
    const Result result = solve(problem, {.iteration_limit = 150, .max_rank = 2, .refine = refine});
    EXPECT_NE(result.status, Status::optimal);
    EXPECT_LE(result.factor.cols(), 2);
    expect_honest(problem, result);
  }
}

TEST(Solve, TheSameSeedGivesTheSameAnswer) {
  const Problem problem = theta_problem(cycle(31));
  EXPECT_EQ(solve(problem, {.seed = 7, .model = BlockModel::low_rank}).dual,
            solve(problem, {.seed = 7, .model = BlockModel::low_rank}).dual);
}

TEST(Solve, InfeasibleRowsEndWithAProof) {
  const std::vector<std::vector<Row>> cases = {
      {entry_row(0, 0, Sense::equal, -1)},
      {entry_row(0, 0, Sense::equal, 1), entry_row(1, 1, Sense::equal, 1), entry_row(0, 1, Sense::at_least, 1.5)},
      {entry_row(0, 1, Sense::equal, 1), entry_row(0, 1, Sense::equal, 2)},
      {{{}, Sense::equal, 3}}};
  for (const std::vector<Row>& rows : cases) {
    for (const BlockModel model : {BlockModel::automatic, BlockModel::low_rank}) {
      const Result result = solve({.blocks = {2}, .rows = rows}, {.model = model});
      ASSERT_EQ(name(result.status), "primal_infeasible") << rows.size();
      Matrix sum = Matrix::Zero(2, 2);
      double objective = 0;
      for (Index k = 0; k < result.dual.size(); ++k) {
        sum += result.dual[k] * to_dense(rows[k].matrix, 2);
        objective += result.dual[k] * rows[k].rhs;
      }
      EXPECT_NEAR(objective, -1, 1e-9);
      EXPECT_GE(spectrum_of(sum)[0], -1e-6);
    }
  }
}

TEST(Solve, AnUnboundedProblemEndsWithARay) {
  const Result result = solve({.blocks = {2}, .objective = {{{1, 1, 2}}}, .rows = {entry_row(0, 0, Sense::equal, 1)}});
  EXPECT_EQ(result.status, Status::dual_infeasible);
  EXPECT_NEAR(2 * result.factor.row(1).squaredNorm(), 1, 1e-9);
  EXPECT_LE(result.factor.row(0).squaredNorm(), 1e-6);
}

TEST(Solve, AHugeOptimalTraceIsNotTakenForInfeasibility) {
  const Problem problem{.blocks = {2},
                        .objective = {{{1, 1, -1}}},
                        .rows = {entry_row(0, 0, Sense::equal, 1e-4), entry_row(0, 1, Sense::equal, 100)}};
  const Result result = solve(problem);
  EXPECT_EQ(result.status, Status::optimal);
  EXPECT_NEAR(result.dual_objective, -1e8, 1e3);
}

TEST(Solve, WithoutRowsTheOptimumIsZero) {
  const Problem problem{.blocks = {2, -1}, .objective = {{{0, 0, -1}, {0, 1, 0.5}, {1, 1, -1}, {2, 2, -3}}}};
  expect_solves(problem, solve(problem), 0);
}

// Z has zeros on its diagonal, so the dual has one feasible point, which is no double.
TEST(Solve, ATraceBoundGivesABoundWhereNoneCouldBeCertified) {
  const Problem problem{.blocks = {2}, .objective = {{{0, 1, 0.3}}}, .rows = {{{{{0, 1, 0.1}}}, Sense::equal, 2}}};
  const Result result = solve(problem, {.trace_bound = 100});
  EXPECT_EQ(result.bound_kind, BoundKind::conditional);
  EXPECT_NEAR(result.bound, 6, 1e-3);
  EXPECT_GE(result.bound, 6 - 1e-14);
}

TEST(Solve, AnOperatorThatOnlyMultipliesIsEnough) {
  for (const int order : {30, 1200}) {
    // A quarter of the Laplacian of the complete graph, whose relaxation has the value n^2 / 4.
    const auto multiply = [order](const Factor& in) -> Factor {
      return ((order * in).rowwise() - in.colwise().sum()) / 4;
    };
    Problem problem = maxcut_problem({order});
    problem.objective.operators.push_back({order, multiply, order / 4.0});
    const Result result = solve(problem, {.tolerance = 1e-4});
    EXPECT_EQ(result.status, Status::optimal);
    EXPECT_EQ(result.bound_kind, order > 1000 ? BoundKind::probabilistic : BoundKind::certified);
    EXPECT_GE(result.bound, order * order / 4.0);
    EXPECT_LE(result.bound, 1.0003 * order * order / 4.0);
  }
}

TEST(Solve, BadArgumentsThrowWithTheCause) {
  const auto refused = [](const char* cause) { return ThrowsMessage<std::invalid_argument>(HasSubstr(cause)); };
  EXPECT_THAT([] { solve({}); }, refused("no blocks"));
  EXPECT_THAT([] { solve({{2}, {{{0, 2, 1}}}}); }, refused("the objective has an index outside X"));
  EXPECT_THAT([] { solve({{1, 1}, {}, {entry_row(0, 1, Sense::equal, 1)}}); }, refused("row 0 links two blocks"));
  EXPECT_THAT([] { solve({{-2}, {{{0, 1, 1}}}}); }, refused("diagonal block"));
  EXPECT_THAT([] { solve({{1}, {{{0, 0, std::nan("")}}}}); }, refused("not finite"));
  EXPECT_THAT([] { solve({{1}}, {.tolerance = 0}); }, refused("tolerance"));
  EXPECT_THAT(
      [] {
        solve({{2}, {.operators = {{2, [](const Factor&) { return Factor(); }, 1}}}});
      },
      refused("wrong size"));
}

}  // namespace
}  // namespace specbundle::test
