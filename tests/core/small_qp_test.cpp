#include "core/methods/small_qp.hpp"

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

}  // namespace
}  // namespace specbundle::test
