#include "nonsmooth_problems.hpp"
#include "support.hpp"

namespace specbundle::test {
namespace {

/// max |A x|, whose only minimiser is 0.
Answer largest_residual(const Matrix& rows, const Vector& point) {
  Index worst = 0;
  const Vector residuals = rows * point;
  const double value = residuals.cwiseAbs().maxCoeff(&worst);
  return {.value = value, .subgradient = std::copysign(1.0, residuals[worst]) * rows.row(worst).transpose()};
}

// A step of length s that projects on a set holding the solution lowers the squared distance by at least s^2. That
// guarantee is what Brannlund's rules maximise.
TEST(RelaxationSteps, NeverMoveAwayFromTheSolutionAndGuaranteeAtLeastWhatPolyakDoes) {
  Random random(1);
  for (int trial = 0; trial < 30; ++trial) {
    const Matrix rows = dense::gaussian(20, 8, random);
    std::vector<Vector> path;
    const Oracle oracle = [&](const Query& query) { return largest_residual(rows, path.emplace_back(query.point)); };
    const Method method = std::array{Method::polyak, Method::modified_direction, Method::relaxation}[trial % 3];
    minimise(oracle, dense::gaussian(8, 1, random),
             {.method = method, .target = 0, .max_calls = 60, .bundle_size = 2 + trial});
    ASSERT_GT(path.size(), 8);
    for (std::size_t k = 1; k < path.size(); ++k) {
      const Answer answer = largest_residual(rows, path[k - 1]);
      const double step = (path[k] - path[k - 1]).norm();
      EXPECT_GE(step, (1 - 1e-6) * answer.value / answer.subgradient.norm());
      EXPECT_LE(path[k].squaredNorm() + step * step, (1 + 1e-6) * path[k - 1].squaredNorm()) << trial << ", step " << k;
    }
  }
}

TEST(RelaxationSteps, TheOptimalRuleProvesATargetBelowTheMinimumUnreachable) {
  Random random(2);
  const Matrix rows = dense::gaussian(12, 4, random);
  const Oracle oracle = [&](const Query& query) { return largest_residual(rows, query.point); };
  EXPECT_EQ(minimise(oracle, Vector::Ones(4), {.method = Method::relaxation, .target = -0.1}).outcome,
            Outcome::target_unreachable);
}

TEST(RelaxationSteps, ATargetJustBelowACurvedMinimumIsUnreachable) {
  const bench::TestFunction function = bench::maxquad();
  const Minimum found = minimise(function.exact(), function.start,
                                 {.method = Method::relaxation, .target = function.optimum - 1e-5, .max_calls = 200});
  EXPECT_EQ(name(found.outcome), "target_unreachable");
}

// The squared distance to a point outside the simplex is least at that point's projection.
TEST(RelaxationSteps, RoundingErrorsOfAProjectionDoNotCutOffTheTarget) {
  Random random(3);
  for (int trial = 0; trial < 50; ++trial) {
    const Vector centre = dense::gaussian(8, 1, random) / 5;
    const Oracle oracle = [&](const Query& query) {
      return Answer{.value = (query.point - centre).squaredNorm(), .subgradient = 2 * (query.point - centre)};
    };
    const Domain simplex = Domain::simplex();
    const double least = (simplex.project(centre) - centre).squaredNorm();
    const Minimum found =
        minimise(oracle, Vector::Zero(8), {.method = Method::relaxation, .domain = simplex, .target = least});
    EXPECT_EQ(name(found.outcome), "target_reached") << trial;
  }
}

}  // namespace
}  // namespace specbundle::test
