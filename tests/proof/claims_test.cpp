// What a solve claims where its input, its caller or its limits are awkward.
#include <cfenv>

#include "base/arithmetic.hpp"
#include "proof/verify.hpp"
#include "support.hpp"

extern "C" int openblas_get_num_threads();

namespace specbundle::test {
namespace {

/// max -X(n,n) with X(1,1) >= 1 and X(i+1,i+1) >= 1000 X(i,i).
Problem chain(int order) {
  Problem problem{{-order}, {{{order - 1, order - 1, -1}}}, {{{{{0, 0, 1}}}, Sense::at_least, 1}}};
  for (int i = 1; i < order; ++i) problem.rows.push_back({{{{i, i, 1}, {i - 1, i - 1, -1000}}}, Sense::at_least, 0});
  return problem;
}

TEST(Claims, AFeasibleProblemWithAHugeSolutionIsNeverProvedInfeasible) {
  for (int order = 3; order <= 9; ++order) {
    const double optimum = -std::pow(1000, order - 1);
    const Result result = solve(chain(order));
    EXPECT_FALSE(result.infeasibility_proved) << order;
    EXPECT_GE(result.bound, optimum) << order;
    EXPECT_LE(result.least_solution_size, -1.01 * optimum) << order;
    EXPECT_TRUE(result.status != Status::primal_infeasible || !result.remark.empty()) << order;
  }
}

TEST(Claims, PlainContradictionsAndRaysAreProved) {
  const Row unit{{{{0, 0, 1}}}, Sense::equal, 1};
  const Result contradiction = solve({{2}, {}, {unit, {unit.matrix, Sense::equal, 2}}});
  EXPECT_EQ(contradiction.status, Status::primal_infeasible);
  EXPECT_TRUE(contradiction.infeasibility_proved);
  const Result unbounded = solve({{2}, {{{1, 1, 1}}}, {unit}});
  EXPECT_EQ(unbounded.status, Status::dual_infeasible);
  EXPECT_TRUE(unbounded.infeasibility_proved);
}

TEST(Claims, AnOptimumBeyondTheDoublesIsRefused) {
  const Problem problem{{1}, {{{0, 0, 1e150}}}, {{{{{0, 0, 1e-150}}}, Sense::equal, 1e150}}};
  EXPECT_THAT([&] { solve(problem); }, ThrowsMessage<std::invalid_argument>(HasSubstr("overflow")));
}

TEST(Claims, ADiagonalThatDwarfsTheRestOfTheObjectiveIsSolved) {
  for (int digits = 10; digits < 40; ++digits) {
    Problem problem = maxcut_problem(cycle(3));
    const double small = std::pow(10, -digits);
    problem.objective = {{{0, 0, 1.7}, {1, 1, -1.7}, {0, 1, 0.5 * small}, {0, 2, 7 * small}, {1, 2, 5 * small}}};
    const Result result = solve(problem, {.model = BlockModel::low_rank});
    EXPECT_EQ(result.status, Status::optimal) << digits;
    EXPECT_GE(result.bound, 24 * small) << digits;
  }
}

TEST(Claims, TheCallersArithmeticModesChangeNoBoundAndAreRestored) {
  const Problem problem = maxcut_problem({2, {{0, 1, 3e-310}}});
  const double bound = solve(problem).bound;
  EXPECT_GE(bound, 3e-310);
  double other = 0;
  int mode = 0;
  {
    const StandardArithmetic restores;
    [[maybe_unused]] const FlushSubnormals flush;
    std::fesetround(FE_TOWARDZERO);
    other = solve(problem).bound;
    mode = std::fegetround();
  }
  EXPECT_EQ(other, bound);
  EXPECT_EQ(mode, FE_TOWARDZERO);
}

TEST(Claims, NearlyParallelTermsOfOppositeSignDoNotFoolLanczos) {
  Random random(1);
  for (int trial = 0; trial < 50; ++trial) {
    // C = w (u u' - v v') is indefinite, with eigenvalues of at least w |u| |u - v| / 2 in size.
    const Vector u = Vector::Ones(20);
    Vector v = u;
    const double step = std::ldexp(1, -pick(10, 50, random));
    v.head(2) += step * Eigen::Vector2d(1, -1);
    const Problem problem{{20}, {{}, {{1 / step, u}, {-1 / step, v}}}, {{from_eigen(Matrix::Identity(20, 20)), {}, 1}}};
    EXPECT_FALSE(proof::verify(problem, {Vector::Constant(1, 3)}, {.proof = Proof::lanczos}).bound) << step;
  }
}

TEST(Claims, ARunThatMayGoFurtherNeverEndsWithAWeakerBound) {
  Random random(2);
  const Graph graph = random_graph(40, 0.3, 1, 1, random);
  for (const bool refine : {true, false}) {
    double before = kInfinity;
    for (Index limit = 0; limit < 14; ++limit) {
      const Result result =
          solve(theta_problem(graph), {.iteration_limit = limit, .model = BlockModel::low_rank, .refine = refine});
      EXPECT_EQ(result.iterations, limit);
      EXPECT_EQ(result.bound_kind, BoundKind::certified);
      EXPECT_LE(result.bound, std::exchange(before, result.bound)) << limit;
    }
  }
}

TEST(Claims, ASolveLeavesTheThreadCountOfBlasAlone) {
  const int before = openblas_get_num_threads();
  const auto check = [&](const Progress& /*progress*/) { EXPECT_EQ(openblas_get_num_threads(), before); };
  solve(maxcut_problem(cycle(301)), {.threads = before + 1, .on_progress = check});
  check({});
}

}  // namespace
}  // namespace specbundle::test
