// The hand-written kernels against plain Eigen.
#include "sdp/low_rank/search.hpp"
#include "sdp/presolve/presolve.hpp"
#include "sdp/sweeps/sweeps.hpp"
#include "support.hpp"

namespace specbundle::test {
namespace {

TEST(Kernels, TheSparseProductAndTheImageMatchDenseArithmeticAtEveryWidth) {
  Random random(1);
  const sdp::Reduced problem =
      sdp::presolve(maxcut_problem(random_graph(300, 0.05, -2, 5, random)), {.expect_cuts = true});
  const sdp::LinearMap map(problem);
  const Matrix cost = to_dense({problem.objective}, 300);
  for (const Index width : {1, 7, 8, 16, 24, 30, 40, 48, 56, 64, 72, 140}) {
    const Factor factor = dense::gaussian(300, width, random);
    const Factor product = cost * factor;
    EXPECT_LE((map.times(map.objective_values(), 0, factor) - product).norm(), 1e-13 * product.norm());
    const sdp::Image image = map.image(factor);
    EXPECT_NEAR(image.objective, product.cwiseProduct(factor).sum(), 1e-8);
    EXPECT_LE((image.rows - factor.rowwise().squaredNorm()).norm(), 1e-10);
  }
}

TEST(Kernels, DenseBlocksAmongSparseOnesGiveTheSameProducts) {
  Random random(3);
  Problem user{{50, 9, 40, 70, 33}};
  for (int first = 0; const Index block : user.blocks) {
    const auto order = static_cast<int>(block);
    const double density = order == 70 ? 0.05 : 0.6;
    for (int i = first; i < first + order; ++i) {
      for (int j = i; j < first + order; ++j) {
        if (uniform(0, 1, random) > density) continue;
        if (order != 40 && pick(0, 1, random) == 0) user.rows.push_back({{{{i, j, 1}, {0, 0, 2}}}, Sense::equal, 1});
        user.objective.entries.push_back({i, j, uniform(-1, 1, random)});
      }
    }
    first += order;
  }
  const sdp::Reduced problem = sdp::presolve(user, {}, {});
  const sdp::LinearMap map(problem);
  EXPECT_TRUE(map.is_full(0) && map.is_full(59) && !map.is_full(50) && !map.is_full(99));
  const Matrix cost = to_dense(user.objective, 202);
  for (const Index width : {1, 8, 13, 24, 40}) {
    const Factor factor = dense::gaussian(202, width, random);
    const Factor product = cost * factor;
    EXPECT_LE((map.times(map.objective_values(), 0, factor) - product).norm(), 1e-13 * product.norm());
    EXPECT_LE((map.times(map.objective_values(), 59, factor.middleRows(59, 40)) - product.middleRows(59, 40)).norm(),
              1e-11);
    const sdp::Image image = map.image(factor);
    for (Index row = 0; row < image.rows.size(); ++row)
      ASSERT_NEAR(image.rows[row], sdp::value_at(problem.rows[row], factor), 1e-11);
  }
}

TEST(Kernels, TheSearchReportsTheTrueResidualAndLowersItInBothPrecisions) {
  Random random(2);
  const sdp::Reduced problem = sdp::presolve(maxcut_problem(random_graph(100, 0.2, 1, 5, random)));
  const Vector centre = Vector::Zero(100);
  for (const bool single : {false, true}) {
    Factor factor = dense::gaussian(100, 11, random);
    const sdp::SearchOutcome outcome =
        sdp::search(sdp::LinearMap(problem),
                    {.centre = centre, .stepsize = 1, .reduction = 1e-3, .single_precision = single}, factor);
    const Factor gradient = to_dense({problem.objective}, 100) * factor - outcome.dual.asDiagonal() * factor;
    EXPECT_NEAR(gradient.norm() / factor.norm(), outcome.residual, single ? 1e-6 : 1e-12);
    EXPECT_LE(outcome.residual, 1e-3 * outcome.first_residual);
    EXPECT_LE((factor.rowwise().squaredNorm() - problem.rhs).norm(), 1e-13);
  }
}

kernels::InstructionSet instructions(int variant) {
  return variant < 2 ? kernels::best_instruction_set() : kernels::InstructionSet::baseline;
}

TEST(Kernels, ASweepReportsItsRiseAndKeepsRowsOfUnequalLength) {
  Random random(3);
  Problem given = maxcut_problem(random_graph(200, 0.05, -3, 3, random));
  for (Row& row : given.rows) row.rhs = uniform(0.5, 2, random);
  const sdp::Reduced problem = sdp::presolve(given);
  const sdp::LinearMap map(problem);
  const sdp::ColouredMatrix matrix(map);
  const Matrix cost = to_dense({problem.objective}, 200);
  for (const int variant : {0, 1, 2, 3}) {
    const bool coarse = variant % 2 == 1;
    for (const Index columns : {1, 5, 16, 40, 64, 112, 150, 176, 200, 224, 260}) {
      sdp::SweepFactor sweeps(matrix, {columns, coarse, instructions(variant)}, Factor(), 1, random);
      const auto objective = [&] { return (cost * sweeps.factor()).cwiseProduct(sweeps.factor()).sum(); };
      const double before = objective();
      const double rise = sweeps.sweep(1.5);
      EXPECT_GT(rise, 0);
      // A coarse entry has 15 bits, and a float 24.
      const double allowed = coarse ? 3e-5 * (1 + rise) : 1e-4;
      EXPECT_NEAR(objective() - before, rise, allowed);
      EXPECT_NEAR(problem.rhs.dot(sweeps.multipliers()), objective(), allowed);
      EXPECT_LE((sweeps.factor().rowwise().squaredNorm() - problem.rhs).norm(), 1e-13);
    }
  }
}

TEST(Kernels, MomentumStepsReportTheirRisesAndReachTheOptimumOfDisjointCliques) {
  constexpr int kSize = 5;
  Graph graph{41 * kSize};
  for (int u = 0; u < graph.vertices; ++u) {
    const int first = u - u % kSize;
    for (int v = first; v < u; ++v) graph.edges.push_back({u, v, 1.0 + first % 3});
  }
  double optimum = 0;  // The rows of a clique add up to zero, which cuts n^2 / 4 of its n (n - 1) / 2 edges.
  for (const Edge& edge : graph.edges) optimum += edge.weight * kSize / (2.0 * (kSize - 1));
  const sdp::Reduced problem = sdp::presolve(maxcut_problem(graph));
  const sdp::ColouredMatrix matrix{sdp::LinearMap(problem)};
  Random random(5);
  for (const int variant : {0, 1, 2, 3}) {
    for (const Index columns : {5, 16, 40}) {
      sdp::SweepFactor sweeps(matrix, {columns, variant % 2 == 1, instructions(variant)}, Factor(), 1, random);
      const auto objective = [&] { return problem.rhs.dot(sweeps.multipliers()) * problem.value_scale(); };
      sweeps.sweep(1.5);
      double reported = objective();
      for (int k = 20; k < 600; ++k) {
        if (k == 100) sweeps.calm();
        const double before = objective();
        reported += sweeps.momentum_step(k / (k + 4.0)) * problem.value_scale();
        ASSERT_NEAR(reported, before, 1e-5 * optimum) << variant << ' ' << columns << ' ' << k;
      }
      EXPECT_NEAR(objective(), optimum, 1e-6 * optimum) << variant << ' ' << columns;
    }
  }
}

TEST(Kernels, CoveringEdgesMakesEachPairDefiniteAndLeavesAFeasibleDualAlone) {
  Random random(6);
  Problem given = maxcut_problem(random_graph(60, 0.1, -3, 3, random));
  for (Row& row : given.rows) row.rhs = uniform(0.5, 2, random);
  const sdp::Reduced problem = sdp::presolve(given);
  const sdp::ColouredMatrix matrix{sdp::LinearMap(problem)};
  const Matrix cost = to_dense({problem.objective}, 60);
  const Vector dual = cost.diagonal() + 0.1 * Vector(dense::gaussian(60, 1, random)).cwiseAbs();
  const Matrix slack = Matrix(matrix.cover_edges(dual).asDiagonal()) - cost;
  for (int i = 0; i < 60; ++i) {
    for (int j = 0; j < i; ++j) EXPECT_GE(slack(i, i) * slack(j, j), (1 - 1e-6) * slack(i, j) * slack(i, j));
  }
  const Vector feasible = Vector::Constant(60, spectrum_of(cost)[59] + 1e-3);
  EXPECT_EQ(matrix.cover_edges(feasible), feasible);
}

TEST(Kernels, AFactorSurvivesCoarseStorageAndWidening) {
  Random random(4);
  const sdp::Reduced problem =
      sdp::presolve(maxcut_problem(random_graph(90, 0.1, 1, 3, random)), {.expect_cuts = true});
  const sdp::ColouredMatrix matrix{sdp::LinearMap(problem)};
  Factor start = dense::gaussian(90, 21, random);
  start.row(0) = Factor::Identity(1, 21);  // the two ends of the range of 16 bits
  start.row(1) = -Factor::Identity(2, 21).row(1);
  start = problem.rhs.cwiseSqrt().asDiagonal() * start.rowwise().normalized();
  const sdp::SweepFactor narrow(matrix, {21, true}, start, 0, random);
  const Factor wide = sdp::SweepFactor(narrow, {64, false}, 0, random).factor();
  EXPECT_LE((wide.leftCols(21) - start).lpNorm<Eigen::Infinity>(), 3e-5 * start.row(0).norm());
  EXPECT_EQ(wide.rightCols(43).norm(), 0);
}

}  // namespace
}  // namespace specbundle::test
