#include "specbundle/nonconvex.hpp"
#include "support.hpp"

namespace specbundle::test {
namespace {

/// min c'x over x in {0,1}^6 with two knapsack equalities.
std::vector<AugmentedAnswer> all_points() {
  const Vector cost{{-6, -5, -8, -3, -7, -2}};
  const Matrix rows{{3, 4, 5, 2, 6, 3}, {1, 1, 1, 1, 1, 1}};
  std::vector<AugmentedAnswer> points;
  for (unsigned bits = 0; bits < 64; ++bits) {
    const Vector x = Vector::NullaryExpr(6, [&](Index k) { return real(bits >> k & 1U); });
    points.push_back({x, cost.dot(x), rows * x - Vector{{11.0, 3.0}}});
  }
  return points;
}

double lagrangian(const AugmentedAnswer& point, const AugmentedQuery& query) {
  return point.objective - query.multipliers.dot(point.residual) + query.penalty * point.residual.norm();
}

AugmentedAnswer best_point(const AugmentedQuery& query) {
  static const std::vector<AugmentedAnswer> kPoints = all_points();
  return std::ranges::min(kPoints, {}, [&](const AugmentedAnswer& point) { return lagrangian(point, query); });
}

double optimum_by_enumeration() { return best_point({Vector::Zero(2), 1e6, 0}).objective; }

TEST(ModifiedSubgradient, ClosesTheGapThatTheOrdinaryDualLeavesWithRisingValues) {
  const Oracle ordinary = [](const Query& query) {
    const AugmentedAnswer point = best_point({query.point, 0, 0});
    return Answer{.value = -lagrangian(point, {query.point, 0, 0}), .subgradient = point.residual};
  };
  EXPECT_LT(-minimise(ordinary, Vector::Zero(2)).value, optimum_by_enumeration() - 0.1);
  for (const SubgradientRule rule : {SubgradientRule::imsg1, SubgradientRule::imsg2}) {
    const NonconvexResult result =
        solve_nonconvex(best_point, Vector::Zero(2), {.rule = rule, .step = 0.02, .first_accuracy = 0});
    EXPECT_EQ(result.outcome, Outcome::optimal);
    EXPECT_EQ(result.answer.objective, optimum_by_enumeration());
    EXPECT_EQ(result.lower_bound, optimum_by_enumeration());
    EXPECT_GT(result.dual_values.size(), 5);
    EXPECT_TRUE(std::ranges::is_sorted(result.dual_values));
  }
}

TEST(ModifiedSubgradient, AnOracleThatUsesAllItsAllowanceStillEndsAtTheOptimum) {
  const auto worst_allowed = [points = all_points()](const AugmentedQuery& query) {
    const double limit = lagrangian(best_point(query), query) + query.accuracy;
    return std::ranges::max(points, {}, [&](const AugmentedAnswer& point) {
      return lagrangian(point, query) <= limit ? lagrangian(point, query) : -kInfinity;
    });
  };
  const NonconvexResult result = solve_nonconvex(worst_allowed, Vector::Zero(2), {.first_accuracy = 20});
  EXPECT_EQ(result.answer.objective, optimum_by_enumeration());
  EXPECT_LE(result.lower_bound, optimum_by_enumeration());
}

TEST(ModifiedSubgradient, AResidualOfTheWrongSizeIsReported) {
  const NonconvexResult result =
      solve_nonconvex([](const AugmentedQuery&) { return AugmentedAnswer(); }, Vector::Zero(2));
  EXPECT_EQ(result.outcome, Outcome::oracle_failed);
  EXPECT_EQ(result.message, "oracle call 1: its residual has 0 entries, not 2");
}

}  // namespace
}  // namespace specbundle::test
