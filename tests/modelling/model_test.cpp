// Models over each cone, against closed forms.
#include "specbundle/model.hpp"

#include <Eigen/Cholesky>
#include <bit>

#include "support.hpp"

namespace specbundle::test {
namespace {

Linear on_elements(const Vector& coefficients, int first = 0) {
  Linear sum;
  for (int k = 0; k < coefficients.size(); ++k) sum.matrix.entries.push_back({first + k, first + k, coefficients[k]});
  return sum;
}

/// The optimum may itself be rounded.
void expect_model_optimum(const ModelResult& result, Goal goal, double optimum) {
  const double slack = (goal == Goal::maximise ? 1 : -1) * (result.bound - optimum) / (1 + std::abs(optimum));
  EXPECT_EQ(result.status, Status::optimal);
  EXPECT_THAT(result.bound_kind, testing::AnyOf(BoundKind::certified, BoundKind::enclosed)) << result.remark;
  EXPECT_GE(slack, -1e-14);
  EXPECT_LE(slack, 1e-5);
  EXPECT_NEAR(result.primal_objective, optimum, 1e-5 * (1 + std::abs(optimum)));
}

TEST(Model, BoundsAndMultipliersAreInItsOwnSense) {
  Random random(1);
  const Matrix cost = random_symmetric(6, random);
  const Vector spectrum = spectrum_of(cost);
  ModelSolver solver({.variables = {{Cone::semidefinite, 6}},
                      .objective = {from_eigen(cost)},
                      .rows = {{on_elements(Vector::Ones(6)), Sense::equal, 2}}});
  for (const Goal goal : {Goal::minimise, Goal::maximise, Goal::minimise}) {
    solver.set_goal(goal, 0.1);
    const double eigenvalue = spectrum[goal == Goal::minimise ? 0 : 5];
    const ModelResult result = solver.solve();
    expect_model_optimum(result, goal, 2 * eigenvalue + 0.1);
    EXPECT_NEAR(result.dual[0], eigenvalue, 1e-4);
  }
}

TEST(Model, AConstantThatSwallowsTheOptimumIsRoundedOutwards) {
  Model model{.variables = {{Cone::nonnegative, 1}},
              .objective = on_elements(Vector::Ones(1)),
              .constant = 1e17,
              .rows = {{on_elements(Vector::Ones(1)), Sense::equal, 1}}};
  EXPECT_GT(solve_model(model).bound, 1e17);
  model.goal = Goal::minimise;
  model.constant = -1e17;
  EXPECT_LE(solve_model(model).bound, -1e17);
}

TEST(Model, ACutoffIsInItsOwnSense) {
  Model model = model_of(maxcut_problem(cycle(51)));
  model.goal = Goal::minimise;
  model.constant = 10;
  const ModelResult reached = solve_model(model, {.cutoff = 9});
  EXPECT_EQ(reached.status, Status::cutoff);
  EXPECT_THAT(reached.bound, testing::AllOf(testing::Ge(9), testing::Le(10)));
  EXPECT_EQ(solve_model(model, {.cutoff = 11}).status, Status::optimal);
}

TEST(Model, FreeVariablesAndASecondOrderConeGiveTheLeastSquaresResidual) {
  Random random(2);
  for (int trial = 0; trial < 10; ++trial) {
    const int free = pick(1, 4, random);
    const int rows = free + pick(1, 20, random);
    const Matrix data = random_symmetric(rows, random).leftCols(free + 1);
    Model model{
        {{Cone::free, free}, {Cone::second_order, rows + 1}}, Goal::minimise, on_elements(Vector::Ones(1), free)};
    for (int k = 0; k < rows; ++k) {
      model.rows.push_back({on_elements(data.row(k).head(free).transpose()), Sense::equal, data(k, free)});
      model.rows.back().left.matrix.entries.push_back({free + 1 + k, free + 1 + k, 1});
    }
    const Vector basis_part = data.leftCols(free).transpose() * data.col(free);
    const Vector best = (data.leftCols(free).transpose() * data.leftCols(free)).llt().solve(basis_part);
    const ModelResult result = solve_model(model);
    expect_model_optimum(result, Goal::minimise, (data.leftCols(free) * best - data.col(free)).norm());
    EXPECT_EQ(result.bound_kind, BoundKind::enclosed);
    EXPECT_LT((result.values.head(free) - best).norm(), 1e-2);
  }
}

TEST(Model, ASecondOrderConeTakesSpaceLinearInItsSize) {
  constexpr Index kSize = 500;
  ModelSolver solver({.variables = {{Cone::second_order, kSize + 1}},
                      .objective = on_elements(Vector::Ones(kSize), 1),
                      .rows = {{on_elements(Vector::Ones(1)), Sense::at_most, 1}}});
  EXPECT_EQ(std::ranges::max(solver.standard_form().blocks), 2);
  expect_model_optimum(solver.solve(), Goal::maximise, std::sqrt(kSize));
}

// [2, 3 + 4i; 3 - 4i, 2] has the eigenvalues 7 and -3.
TEST(Model, AHermitianVariableFindsTheTopEigenvector) {
  const ModelResult result = solve_model({.variables = {{Cone::nonnegative, 1}, {Cone::hermitian, 2}},
                                          .objective = {{{{1, 1, 2}, {2, 2, 2}, {1, 2, 3}}}, {{1, 2, 4}}},
                                          .rows = {{on_elements(Vector::Ones(3)), Sense::equal, 1}}});
  expect_model_optimum(result, Goal::maximise, 7);
  const Factor& real = result.factor;
  const Factor& imaginary = result.imaginary_factor;
  EXPECT_NEAR(real.row(1).dot(real.row(2)) + imaginary.row(1).dot(imaginary.row(2)), 0.3, 1e-3);
  EXPECT_NEAR(imaginary.row(1).dot(real.row(2)) - real.row(1).dot(imaginary.row(2)), 0.4, 1e-3);
}

// Schrijver's example: words of length 6, adjacent within distance 3. Lovasz's number is 16/3, and his own is 4.
TEST(Model, NonnegativeEntriesTurnLovaszIntoSchrijver) {
  Graph graph{64};
  for (unsigned u = 0; u < 64; ++u) {
    for (unsigned v = 0; v < u; ++v) {
      if (std::popcount(u ^ v) <= 3) graph.edges.push_back({static_cast<int>(u), static_cast<int>(v)});
    }
  }
  Model model = model_of(theta_problem(graph));
  model.variables[0].cone = Cone::doubly_nonnegative;
  const ModelResult result = solve_model(model);
  expect_model_optimum(result, Goal::maximise, 4);
  EXPECT_EQ(result.dual.size(), model.rows.size());
  EXPECT_GT((result.factor * result.factor.transpose()).minCoeff(), -1e-5);
}

TEST(Model, FixingEveryVariableOfALiftingLeavesThatAssignmentsValue) {
  Random random(3);
  for (int trial = 0; trial < 8; ++trial) {
    const int size = pick(2, 6, random);
    const Matrix cost = random_symmetric(size + 1, random);
    Problem lifting{{size + 1}, from_eigen(cost), {{{{{0, 0, 1}}}, Sense::equal, 1}}};
    for (int k = 1; k <= size; ++k) lifting.rows.push_back({{{{k, k, 1}, {0, k, -0.5}}}});
    Solver solver(lifting);
    Vector point = Vector::Ones(size + 1);
    std::vector<double> bounds = {solver.solve().bound};
    for (int k = 1; k <= size; ++k) {
      point[k] = pick(0, 1, random);
      solver.fix(1, point[k] == 1);
      bounds.push_back(solver.solve().bound);
    }
    const double value = point.dot(cost * point);
    EXPECT_THAT(bounds, testing::Each(testing::AllOf(testing::Ge(value - 1e-13), testing::Lt(kInfinity))));
    EXPECT_NEAR(bounds.back(), value, 1e-5 * (1 + std::abs(value)));
  }
}

// With x - s = 1, the objective 0.1 (x - s) is constant as given. Within its error it is unbounded.
TEST(Model, ABlockThatShrinksToAScalarIsNotTakenForHalfOfAFreeVariable) {
  Solver solver({.blocks = {2, -1},
                 .objective = {.entries = {{0, 0, 0.1}, {2, 2, -0.1}}, .errors = {{0, 0, 1e-17}}},
                 .rows = {{{{{0, 0, 1}, {2, 2, -1}}}, Sense::equal, 1}},
                 .opposites_are_exact = true});
  solver.fix(1, false);
  EXPECT_EQ(solver.solve().bound, kInfinity);
}

// The largest x with a x <= 1, beside a cycle's MaxCut relaxation. At the larger order, the two are solved apart.
TEST(Model, AFreeVariableWithInexactDataGetsABoundForAllThatData) {
  for (const int order : {6, 120}) {
    Model model = model_of(maxcut_problem(cycle(order)));
    model.variables.push_back({Cone::free, 1});
    model.objective.matrix.entries.push_back({order, order, 1});
    model.rows.push_back({{{.entries = {{order, order, 0.5}}, .errors = {{order, order, 1e-9}}}}, Sense::at_most, 1});
    ModelSolver solver(std::move(model));
    for (int turn = 0; turn < 2; ++turn) {
      const ModelResult result = solver.solve();
      EXPECT_EQ(result.bound_kind, BoundKind::enclosed) << result.remark;
      EXPECT_THAT(result.bound - order, testing::AllOf(testing::Ge(1 / (0.5 - 1e-9)), testing::Le(2.001)));
      solver.merge(0, 1, turn == 0 ? -1 : 1);
    }
  }
}

TEST(Model, ADoublyNonnegativeVariableGoesOnFromItsLastPoint) {
  for (const int order : {9, 41}) {  // By rows, and by cuts.
    Model model = model_of(maxcut_problem(cycle(order)));
    model.variables[0].cone = Cone::doubly_nonnegative;
    ModelSolver solver(std::move(model));
    expect_model_optimum(solver.solve(), Goal::maximise, 0.5 * order);
    EXPECT_NEAR(solver.solve({.iteration_limit = 0}).bound, 0.5 * order, 1e-3);
  }
}

TEST(Model, ItsRowsKeepTheirHandlesBesideThoseOfTheCones) {
  ModelSolver solver({.variables = {{Cone::second_order, 3}}, .objective = on_elements(Vector{{0, 3, 4}})});
  const RowHandle wide = solver.add_row({on_elements(Vector::Ones(1)), Sense::at_most, 2});
  const RowHandle narrow = solver.add_row({on_elements(Vector::Ones(1)), Sense::at_most, 1});
  EXPECT_EQ(wide, RowHandle{0});
  EXPECT_NEAR(solver.solve().dual[solver.position(narrow)], 5, 1e-4);
  ModelSolver copy = solver;
  copy.remove_row(narrow);
  expect_model_optimum(copy.solve(), Goal::maximise, 10);
  solver.set_rhs(narrow, 0.5);
  expect_model_optimum(solver.solve(), Goal::maximise, 2.5);
  EXPECT_THROW(solver.remove_row(RowHandle{-1}), std::invalid_argument);
}

TEST(Model, ItsStandardFormSurvivesAFile) {
  const Scratch scratch;
  const ModelSolver solver(
      {.variables = {{Cone::second_order, 3}, {Cone::doubly_nonnegative, 2}},
       .goal = Goal::minimise,
       .objective = {{{{1, 1, 3}, {2, 2, 4}, {3, 4, 1}}}},
       .rows = {{{{{{0, 0, 1}}}}, Sense::at_most, 1}, {{{.rank_ones = {{1, Vector::Ones(2), 3}}}}, Sense::equal, 1}}});
  write_sdpa(scratch.path("model.dat-s"), solver.standard_form());
  const Problem read = read_sdpa(scratch.path("model.dat-s")).problem;
  expect_solves(read, solve(read), 5);
  EXPECT_THROW(write_sdpa(scratch.path("no/folder"), read), FileError);
}

TEST(Model, DataThatDoesNotFitItsVariablesIsRefused) {
  const auto with = [](const Linear& objective) {
    return [objective] { solve_model({{{Cone::free, 2}, {Cone::semidefinite, 2}}, Goal::maximise, objective}); };
  };
  EXPECT_THAT(with({{{{0, 1, 1}}}}), ThrowsMessage<std::invalid_argument>(HasSubstr("the objective")));
  EXPECT_THAT(with({{{{1, 2, 1}}}}), ThrowsMessage<std::invalid_argument>(HasSubstr("the objective")));
  EXPECT_THAT(with({{}, {{2, 3, 1}}}), ThrowsMessage<std::invalid_argument>(HasSubstr("Hermitian")));
  EXPECT_THROW(solve_model({}), std::invalid_argument);
  EXPECT_THROW(solve_model({.variables = {{Cone::free, 1}}, .constant = kInfinity}), std::invalid_argument);
}

}  // namespace
}  // namespace specbundle::test
