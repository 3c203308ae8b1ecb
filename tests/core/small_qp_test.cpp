#include "core/methods/small_qp.hpp"

#include "base/stop_scope.hpp"
#include "specbundle/oracle.hpp"
#include "support.hpp"

namespace specbundle::test {
namespace {

TEST(SmallQp, MeetsItsOptimalityConditionsOnSingularProblems) {
  Random random(1);
  for (int trial = 0; trial < 300; ++trial) {
    SCOPED_TRACE(trial);
    const Index size = pick(1, 25, random);
    Matrix slopes = dense::gaussian(pick(1, 12, random), size, random);
    slopes.col(size - 1) = slopes.col(0);
    const Matrix hessian = slopes.transpose() * slopes;
    const Vector cost =
        dense::gaussian(size, 1, random).cwiseAbs() + slopes.transpose() * dense::gaussian(slopes.rows(), 1, random);
    const Vector convex =
        Vector::LinSpaced(size, 0, real(size - 1)).unaryExpr([&](double k) { return k < trial % 3 * 10 ? 1.0 : 0.0; });
    const core::QpSolution solution = core::solve_small_qp(hessian, cost, convex);
    const Vector& weights = solution.weights;
    ASSERT_FALSE(solution.unbounded);
    Vector gradient = hessian * weights + cost;
    gradient -= gradient.cwiseProduct(convex).dot(weights) * convex;
    EXPECT_NEAR(convex.dot(weights), convex.maxCoeff(), 1e-12);
    EXPECT_GE(weights.minCoeff(), 0);
    EXPECT_GE(gradient.minCoeff(), -1e-9);
    EXPECT_LE(gradient.cwiseProduct(weights).norm(), 1e-9);
  }
}

TEST(SmallQp, ReportsARayOfDescent) {
  EXPECT_TRUE(core::solve_small_qp(Matrix{{1, -1}, {-1, 1}}, Vector{{-1.0, 0.5}}).unbounded);
}

// The point of the simplex nearest to c is max(c - t, 0) for the t that makes the sum 1.
TEST(SmallQp, AResumedSolveFollowsChangingCostsAndNewWeights) {
  Random random(2);
  core::QpSolution solution;
  for (Index size = 1; size < 60; ++size) {
    const Vector wanted = dense::gaussian(size, 1, random) / 10;
    solution = core::solve_small_qp(Matrix::Identity(size, size), -wanted, Vector::Ones(size), std::move(solution));
    EXPECT_LE((solution.weights - Domain::simplex().project(wanted)).norm(), 1e-12) << size;
  }
}

// The shortest w with s'w = 1 is s / |s|^2.
TEST(SmallQp, WeighsTheSumByItsShares) {
  const Vector shares{{1, 2, 0, 1e3}};
  const Vector weights = core::solve_small_qp(Matrix::Identity(4, 4), Vector::Zero(4), shares).weights;
  EXPECT_LE((weights - shares / shares.squaredNorm()).norm(), 1e-15);
}

TEST(SmallQp, NoticesAStopBetweenItsSteps) {
  int polls = 0;
  const StopScope scope([&] { return ++polls == 5; });
  EXPECT_THROW(core::solve_small_qp(Matrix::Identity(20, 20), -Vector::Ones(20)), Stopped);
}

}  // namespace
}  // namespace specbundle::test
