// A Solver across several solves.
#include "support.hpp"

namespace specbundle::test {
namespace {

TEST(Solver, FollowsChangesToItsRowsAndObjectiveThroughStableHandles) {
  for (const BlockModel model : {BlockModel::interior_point, BlockModel::low_rank}) {
    Solver solver({.blocks = {2}, .objective = {{{0, 1, 0.5}}}});
    const auto expect_optimum = [&](double optimum) {
      expect_solves(solver.problem(), solver.solve({.model = model}), optimum);
    };
    const RowHandle cap = solver.add_row({{{{0, 1, 0.5}}}, Sense::at_most, 0.25});
    solver.add_row({{{{0, 0, 1}}}, Sense::equal, 1});
    const RowHandle second = solver.add_row({{{{1, 1, 1}}}, Sense::equal, 1});
    expect_optimum(0.25);
    solver.remove_row(cap);
    EXPECT_EQ(solver.position(second), 1);
    EXPECT_THROW(solver.remove_row(cap), std::invalid_argument);
    expect_optimum(1);
    solver.set_rhs(second, 9);
    expect_optimum(3);
    solver.set_objective({{{0, 1, -1}}});
    expect_optimum(6);
    solver.add_row({{{{0, 1, 0.5}}}, Sense::at_least, -1});
    expect_optimum(2);
  }
}

TEST(Solver, MergingAnEdgeOfACycleLeavesTheCycleThatIsOneShorter) {
  Solver parent(maxcut_problem(cycle(52)));
  parent.solve({.model = BlockModel::low_rank});
  for (const int sign : {1, -1}) {
    Solver child = parent;
    child.merge(8, 7, sign);
    EXPECT_EQ(child.problem().rows.size(), 51);
    expect_solves(child.problem(), child.solve({.model = BlockModel::low_rank}), sign > 0 ? odd_cycle_bound(51) : 52);
  }
  EXPECT_EQ(order(parent.problem()), 52);
  EXPECT_THROW(parent.merge(1, 1, 1), std::invalid_argument);
}

TEST(Solver, AMergeKeepsRankOneTermsAndCuts) {
  const Graph graph = cycle(12);
  Solver solver(bisect_problem(graph));
  const Options options{.tolerance = 1e-4, .separator = triangle_separator(graph)};
  solver.solve(options);
  solver.merge(0, 6, -1);
  expect_solves(solver.problem(), solver.solve(options), -2, 1e-4);
}

TEST(Solver, AWarmStartSavesMostOfTheWork) {
  Random random(1);
  Index cold_gradients = 0, warm_gradients = 0;
  for (int trial = 0; trial < 5; ++trial) {  // The course of a single run turns on rounding errors.
    const Problem problem = theta_problem(random_graph(60, 0.3, 1, 1, random));
    const Result cold = solve(problem, {.model = BlockModel::low_rank});
    Solver solver(problem);
    solver.warm_start(cold);
    const Result warm = solver.solve({.tolerance = 1e-5, .model = BlockModel::low_rank});
    EXPECT_EQ(warm.status, Status::optimal);
    cold_gradients += cold.gradients;
    warm_gradients += warm.gradients;
    EXPECT_THROW(solver.warm_start({.dual = Vector::Ones(2)}), std::invalid_argument);
  }
  EXPECT_LT(2 * warm_gradients, cold_gradients);
}

TEST(Solver, ACutoffStopsOnceItIsProvedAndNeverBelowTheOptimum) {
  const Problem problem = maxcut_problem(cycle(301));
  const double optimum = odd_cycle_bound(301);
  const Result passed = solve(problem, {.tolerance = 1e-9, .cutoff = optimum + 1});
  EXPECT_EQ(passed.status, Status::cutoff);
  EXPECT_LE(passed.bound, optimum + 1);
  expect_honest(problem, passed);
  EXPECT_EQ(solve(problem, {.cutoff = optimum - 1e-7}).status, Status::optimal);
  const Result hopeless = solve(problem, {.tolerance = 1e-9, .cutoff = optimum - 1, .give_up = true});
  EXPECT_EQ(hopeless.status, Status::cutoff_unreachable);
  EXPECT_GE(hopeless.bound, optimum);
}

TEST(Solver, AnExceptionFromACallbackLeavesItUsable) {
  const Graph graph = cycle(7);
  Solver solver(maxcut_problem(graph));
  const auto fail = [](const Progress& progress) {
    if (progress.cuts > 0) throw std::logic_error("enough");
  };
  EXPECT_THROW(solver.solve({.on_progress = fail, .separator = triangle_separator(graph)}), std::logic_error);
  EXPECT_EQ(solver.problem().rows.size(), 7);
  expect_solves(solver.problem(), solver.solve(), odd_cycle_bound(7));
}

TEST(Solver, StallsWithItsBoundOnceItHoldsMoreCutsThanItMay) {
  Random random(1);
  const Graph graph = random_graph(40, 0.5, 1, 1, random);
  Options options{.separator = triangle_separator(graph)};
  const Result free = solve(maxcut_problem(graph), options);
  options.max_cuts = 10;
  const Result capped = solve(maxcut_problem(graph), options);
  EXPECT_EQ(capped.status, Status::stalled);
  EXPECT_LT(capped.iterations, free.iterations);
  EXPECT_THAT(capped.bound, testing::AllOf(testing::Ge(free.primal_objective), testing::Lt(kInfinity)));
}

}  // namespace
}  // namespace specbundle::test
