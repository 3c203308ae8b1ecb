// The spectral bundle method as published, and the bound of a run that is stopped.
#include "sdp/presolve/presolve.hpp"
#include "sdp/qsdp/projected_gradient.hpp"
#include "support.hpp"

namespace specbundle::test {
namespace {

TEST(BundleModel, ReachesClosedFormsWithUnitRowsANullSpaceAndEdgeRows) {
  const Options options{.model = BlockModel::bundle};
  const double pi = std::acos(-1.0);
  const std::vector<std::pair<Problem, double>> cases = {{maxcut_problem(cycle(61)), odd_cycle_bound(61)},
                                                         {bisect_problem(cycle(80)), -40 * (1 - std::cos(pi / 40))},
                                                         {theta_problem(cycle(61)), 61 / (1 + 1 / std::cos(pi / 61))}};
  for (const auto& [problem, optimum] : cases) {
    const Result result = solve(problem, options);
    expect_solves(problem, result, optimum);
    EXPECT_THAT(result.steps, testing::Contains(testing::Field(&Result::Step::name, "bundle model")));
    EXPECT_EQ(result.gradients, 0);
  }
}

TEST(BundleModel, KeepsAsManyColumnsAsTheOptimumHasAndNeedsFewSteps) {
  Random random(1);
  const Problem problem = maxcut_problem(random_graph(200, 0.1, 1, 1, random));
  const Result exact = solve(problem, {.tolerance = 1e-9, .model = BlockModel::interior_point});
  const Index rank = (spectrum_of(exact.factor.transpose() * exact.factor).array() > 1e-3).count();
  Index columns = 0;
  const Result result =
      solve(problem, {.model = BlockModel::bundle, .on_progress = [&](const Progress& step) { columns = step.rank; }});
  expect_solves(problem, result, exact.bound);
  EXPECT_EQ(columns, rank);
  EXPECT_LT(result.iterations, 150);
}

TEST(BundleModel, FindsTheSameSubproblemSolutionByGradientsAndByInteriorPoints) {
  Random random(2);
  for (int trial = 0; trial < 10; ++trial) {
    const sdp::Reduced problem = sdp::presolve(theta_problem(random_graph(30, 0.4, 1, 1, random)));
    const sdp::LinearMap map(problem);
    const Index columns = pick(2, 9, random);
    const sdp::SubspaceModel model{{{0, random_orthogonal(30, random).leftCols(columns)}},
                                   map.image(dense::gaussian(30, 3, random).normalized())};
    const Vector centre = dense::gaussian(problem.rows.size(), 1, random);
    const Vector ones = Vector::Ones(centre.size());
    const double stepsize = uniform(1, 30, random);
    const auto exact = sdp::SubspaceProblem(map, model, ones).solve(centre, 0 * ones, stepsize, 1e-10);
    const auto is_enough = [](double /*value*/, double excess) { return excess < 1e-10; };
    const sdp::GradientOutcome found = solve_by_gradients(map, model, {centre, stepsize * ones, is_enough, 5000},
                                                          {{Matrix::Zero(columns, columns)}}, 0);
    EXPECT_LT(found.steps, 5000);
    EXPECT_LT((found.solution.image.rows - exact.image.rows).norm(), 1e-4);
    EXPECT_NEAR(found.solution.image.objective, exact.image.objective, 1e-4);
  }
}

TEST(StoppedRuns, NeverEndWithAWeakerBoundAtALaterLimitWithOrWithoutCutsAndWarmStarts) {
  Random random(3);
  for (int trial = 0; trial < 8; ++trial) {
    SCOPED_TRACE(trial);
    const Graph graph = random_graph(2 * pick(17, 22, random), uniform(0.15, 0.5, random), 1, 5, random);
    Solver solver(trial % 2 == 0 ? maxcut_problem(graph) : bisect_problem(graph));
    Options options{.tolerance = 1e-9, .iteration_limit = 6};
    if (trial % 4 < 2) options.separator = triangle_separator(graph);
    double before = kInfinity;
    if (trial >= 4) {  // A child starts from its parent's bound.
      before = solver.solve(options).bound;
      solver.merge(0, 1, 1);
    }
    for (options.iteration_limit = 0; options.iteration_limit <= 20; ++options.iteration_limit) {
      const Result result = Solver(solver).solve(options);
      if (result.status != Status::iteration_limit) break;
      EXPECT_LE(result.bound, before + 1e-9 * std::abs(result.bound)) << options.iteration_limit;
      before = result.bound;
    }
    EXPECT_LT(before, kInfinity);
  }
}

}  // namespace
}  // namespace specbundle::test
