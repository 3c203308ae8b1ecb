#include "specbundle/eigenvalue.hpp"

#include "support.hpp"

namespace specbundle::test {
namespace {

Matrix matrix_at(const EigenvalueProblem& problem, const Vector& point) {
  Matrix sum = to_dense(problem.constant, problem.order);
  for (Index i = 0; i < point.size(); ++i) sum -= point[i] * to_dense(problem.terms[i], problem.order);
  return sum;
}

/// By weak duality, from any X of trace 1. The box must be finite.
double least_value_by(const EigenvalueProblem& problem, const Factor& factor) {
  const Matrix x = factor * factor.transpose() / factor.squaredNorm();
  double value = to_dense(problem.constant, problem.order).cwiseProduct(x).sum();
  for (Index i = 0; i < problem.cost.size(); ++i) {
    const double slope = problem.cost[i] - to_dense(problem.terms[i], problem.order).cwiseProduct(x).sum();
    value += slope * (slope > 0 ? problem.box.lower[i] : problem.box.upper[i]);
  }
  return value;
}

TEST(LeastEigenvalue, IsEnclosedByItsBoundAndByTheFactorOnRandomBoxes) {
  Random random(1);
  for (int trial = 0; trial < 12; ++trial) {
    SCOPED_TRACE(trial);
    const int count = pick(1, 6, random);
    EigenvalueProblem problem{
        pick(2, 45, random), {}, {}, dense::gaussian(count, 1, random), {Vector(count), Vector(count)}};
    problem.constant = from_eigen(random_symmetric(problem.order, random));
    for (int i = 0; i < count; ++i) {
      problem.terms.push_back(from_eigen(random_symmetric(problem.order, random)));
      problem.box.lower[i] = 0.1 * pick(-3, 1, random);
      problem.box.upper[i] = problem.box.lower[i] + 0.1 * pick(0, 4, random);
    }
    const Result result =
        minimise_eigenvalue(problem, {.model = trial % 2 == 0 ? BlockModel::automatic : BlockModel::bundle});
    ASSERT_EQ(result.status, Status::optimal);
    EXPECT_EQ(result.dual, result.dual.cwiseMax(problem.box.lower).cwiseMin(problem.box.upper));
    EXPECT_GE(result.bound, spectrum_of(matrix_at(problem, result.dual)).maxCoeff() + problem.cost.dot(result.dual));
    EXPECT_NEAR(result.bound, least_value_by(problem, result.factor), 1e-3);
  }
}

TEST(LeastEigenvalue, HeedsAFarBoundOnlyWhereItBindsAndSaysWhenThereIsNoMinimum) {
  // The largest eigenvalue is |y - 1|.
  EigenvalueProblem problem{2, {{{0, 0, 1}, {1, 1, -1}}}, {{{{0, 0, 1}, {1, 1, -1}}}}, Vector::Constant(1, 0.5)};
  problem.box.lower = Vector::Constant(1, -1e6);
  EXPECT_NEAR(minimise_eigenvalue(problem).bound, 0.5, 1e-5);
  problem.cost[0] = 2;
  EXPECT_NEAR(minimise_eigenvalue(problem).bound, 1 - 1e6, 5);
  problem.box = {};
  const Result falling = minimise_eigenvalue(problem);
  EXPECT_EQ(falling.status, Status::primal_infeasible);
  EXPECT_LT(falling.dual[0], 0);
  problem.box = {Vector::Ones(1), Vector::Zero(1)};
  EXPECT_THAT([&] { minimise_eigenvalue(problem); }, ThrowsMessage<std::invalid_argument>(HasSubstr("empty")));
}

}  // namespace
}  // namespace specbundle::test
