#include "base/entries.hpp"
#include "sdp/interior_point/schur_system.hpp"
#include "sdp/interior_point/sparse_factor.hpp"
#include "sdp/presolve/presolve.hpp"
#include "specbundle/graph.hpp"
#include "support.hpp"

namespace specbundle::test {
namespace {

TEST(SparseFactor, SubstitutionUndoesAProductWithZWhateverTheNumberOfRows) {
  Random random(1);
  for (int trial = 0; trial < 10; ++trial) {
    const int order = pick(70, 300, random);
    Matrix factor = Matrix::Identity(order, order) * uniform(2, 3, random);
    for (int j = 0; j + 1 < order; ++j) factor(pick(j + 1, order - 1, random), j) = uniform(-1, 1, random);
    const Matrix slack = factor * factor.transpose();
    factor.triangularView<Eigen::StrictlyUpper>().setConstant(7);
    const Matrix wanted = dense::gaussian(pick(1, order, random), order, random);
    const std::optional<sdp::SparseFactor> sparse = sdp::SparseFactor::of(factor);
    const Matrix found = sparse ? sparse->solved(wanted * slack) : Matrix(0 * wanted);
    EXPECT_LE((found - wanted).norm(), 1e-11 * wanted.norm());
  }
  EXPECT_FALSE(sdp::SparseFactor::of(Matrix::Ones(100, 100)));
}

TEST(SparseFactor, AHubIsEliminatedLastAndADenseBlockHasNoOrder) {
  Graph star{100};
  for (int leaf = 1; leaf < star.vertices; ++leaf) star.edges.push_back({0, leaf});
  EXPECT_EQ(sdp::sparse_orders(sdp::presolve(maxcut_problem(star))).at(0).nonzeros, 199);
  Random random(1);
  EXPECT_TRUE(sdp::sparse_orders(sdp::presolve(maxcut_problem(random_graph(100, 0.5, 1, 1, random)))).empty());
}

TEST(SparseFactor, TheInteriorPointModelReturnsItsAnswerInTheUsersOrder) {
  const Graph graph = torus(12);
  const Problem problem = maxcut_problem(graph);
  ASSERT_FALSE(sdp::sparse_orders(sdp::presolve(problem)).empty());
  expect_solves(problem, solve(problem, {.model = BlockModel::interior_point}), real(std::ssize(graph.edges)));
}

// In a skewed basis: X(0,0) = 0 and the rest of the diagonal is 1, so X(0,1) is 0. No y attains that, and those that
// come near are so large that the Schur matrix is singular in doubles.
TEST(Restraint, TheDualResidualKeepsPaceWithTheGapAndTheOptimumStays) {
  const Problem problem = maxcut_problem(cycle(9));
  const sdp::Formulation formulation(problem, sdp::presolve(problem, {}, {}), {}, 1);
  const sdp::DenseProblem dense(formulation.problem, {}, {});
  const Vector centre = Vector::Zero(9);
  for (const bool restrains : {false, true}) {
    sdp::SchurSystem system(dense, formulation, centre, 1e14);
    if (restrains) system.restrain_primal();
    const sdp::PrimalDual last = sdp::solve_interior_point(system).point;
    const double price = system.residuals(last).dual.dot(last.primal);
    EXPECT_EQ(price > 1e-4 * last.primal.dot(last.slack), restrains);
    EXPECT_NEAR(last.dual.sum(), odd_cycle_bound(9), 1e-5);
  }
}

TEST(DoubleDouble, FinishesAProblemWithoutAnInteriorOnWhichDoublesStall) {
  for (const int order : {3, 4, 6}) {
    Matrix basis = Matrix::Ones(order, order).triangularView<Eigen::Upper>();
    basis(order - 1, 0) = -1;
    const auto place = [&](int i, int j) {
      const Matrix outer = basis.row(i).transpose() * basis.row(j);
      SymmetricMatrix matrix;
      append_entries(i == j ? outer : Matrix(outer + outer.transpose()), 0, matrix.entries);
      return matrix;
    };
    Problem problem{{order}, place(0, 1)};
    for (int i = 0; i < order; ++i) problem.rows.push_back({place(i, i), Sense::equal, i == 0 ? 0.0 : 1.0});
    const Result result = solve(problem, {.tolerance = 1e-5});
    EXPECT_EQ(result.status, Status::optimal) << order;
    EXPECT_NEAR(result.primal_objective, 0, 3e-5);
    EXPECT_GE(result.bound, 0);
  }
}

}  // namespace
}  // namespace specbundle::test
