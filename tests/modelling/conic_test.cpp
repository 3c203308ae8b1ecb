// Conic programs with a planted optimum, and the elimination of their free variables.
#include "specbundle/conic.hpp"

#include "conic/errors.hpp"
#include "modelling/conic_analysis.hpp"
#include "pipeline/finish.hpp"
#include "support.hpp"

namespace specbundle::test {
namespace {

/// Its data are small integers, so that the optimum is exact.
struct PlantedConic {
  ConicProgram program = {};
  Matrix matrix = {};
  double optimum = 0;
};

/// The slack s and the multiplier z are complementary in each cone.
PlantedConic planted_conic(Random& random) {
  const auto integer = [&] { return static_cast<double>(pick(-4, 4, random)); };
  const int free = pick(3, 7, random);
  const Vector slack{{0, 0, 2, 1, 5, 3, 4, 1, 1, 0, 1, 1, 0, 0, 0, 2}};
  const Vector dual{{integer(), 3, 0, 0, 5, -3, -4, 1, -1, 0, -1, 1, 0, 0, 0, 0}};
  PlantedConic planted{.matrix = Matrix::NullaryExpr(16, free, integer)};
  const Vector point = Vector::NullaryExpr(free, integer);
  // A symmetric part is all that counts, so only z needs to be symmetric.
  planted.program = {-planted.matrix.transpose() * dual, 0.5, {}, planted.matrix * point + slack, 1, 3, {3}, {3}};
  for (int col = 0; col < free; ++col) {
    for (int row = 0; row < 16; ++row) planted.program.matrix.push_back({row, col, planted.matrix(row, col)});
  }
  planted.optimum = planted.program.cost.dot(point) + 0.5;
  return planted;
}

TEST(ConicProgram, BothFormsFindAPlantedOptimumAndProveTheirSideOfIt) {
  Random random(1);
  int proofs = 0;
  for (int trial = 0; trial < 20; ++trial) {
    const auto [program, matrix, optimum] = planted_conic(random);
    for (const ConicForm form : {ConicForm::primal, ConicForm::dual}) {
      SCOPED_TRACE(testing::Message() << "trial " << trial << ", form " << static_cast<int>(form));
      const ConicResult result = solve_conic(program, {.tolerance = 1e-7}, form);
      ASSERT_EQ(result.status, Status::optimal);
      const double accuracy = 1e-4 * (1 + std::abs(optimum));
      EXPECT_NEAR(program.cost.dot(result.values) + 0.5, optimum, accuracy);
      EXPECT_NEAR(0.5 - program.rhs.dot(result.dual), optimum, accuracy);
      EXPECT_LT((matrix.transpose() * result.dual + program.cost).norm(), 1e-4);
      EXPECT_LE(result.bound, optimum);
      EXPECT_GE(result.attained, optimum);
      proofs += std::min(optimum - result.bound, result.attained - optimum) < accuracy ? 1 : 0;
    }
  }
  EXPECT_GE(proofs, 36);
}

TEST(ConicProgram, InfeasibleAndUnboundedProgramsComeWithRays) {
  // x <= -1 and x >= 1, and then only the first.
  const ConicProgram infeasible{Vector::Ones(1), 0, {{0, 0, 1}, {1, 0, -1}}, -Vector::Ones(2), 0, 2};
  const ConicProgram unbounded{Vector::Ones(1), 0, {{0, 0, 1}}, -Vector::Ones(1), 0, 1};
  for (const ConicForm form : {ConicForm::primal, ConicForm::dual}) {
    const ConicResult none = solve_conic(infeasible, {}, form);
    EXPECT_EQ(none.status, Status::primal_infeasible);
    EXPECT_TRUE(none.dual.isApprox(Vector::Constant(2, 0.5), 1e-5)) << none.dual;
    const ConicResult endless = solve_conic(unbounded, {}, form);
    EXPECT_EQ(endless.status, Status::dual_infeasible);
    EXPECT_NEAR(endless.values[0], -1, 1e-5);
  }
}

TEST(ConicProgram, SizesThatDisagreeAreRefused) {
  EXPECT_THROW(solve_conic({Vector::Ones(1), 0, {}, Vector::Ones(3), 0, 0, {}, {2}}), std::invalid_argument);
  EXPECT_THROW(solve_conic({Vector::Ones(1), 0, {{0, 1, 1}}, Vector::Ones(1), 1}), std::invalid_argument);
}

TEST(ConicProgram, AGapThatOnlyAViolationClosesIsNoClaimToBeOptimal) {
  // min x  subject to  1e-6 x >= 1e-6.  At x = 0.9 the row is missed by a mere 1e-7.
  const ConicProgram program{Vector{{1}}, 0, {{0, 0, -1e-6}}, Vector{{-1e-6}}, 0, 1};
  ConicResult result;
  result.dual = Vector{{1e6}};
  for (const double value : {1.0, 0.9}) {
    result.values = Vector{{value}};
    conic::measure(program, result);
    EXPECT_LT(result.errors.primal, 1e-6);
    EXPECT_EQ(conic::may_claim_optimum(program, result, {}), value == 1);
  }
}

TEST(ConicProgram, APointLiesInsideOnlyIfEachIndexDoesInItsOwnScale) {
  // [a 1; 1 b] is psd.
  const ConicProgram program{Vector::Zero(2), 0, {{0, 0, -1}, {3, 1, -1}}, Vector{{0, 1, 1, 0}}, 0, 0, {}, {2}};
  for (const double product : {0.0, 0.5, 2.0}) {
    ConicResult result;
    result.values = Vector{{1e12, product / 1e12}};
    result.dual = Vector::Zero(4);
    conic::measure(program, result);
    EXPECT_LT(result.errors.primal, 1e-11);
    EXPECT_EQ(conic::lies_inside(program, result), product > 1);
  }
}

TEST(ConicProgram, OneFormsBoundRefutesAClaimBeyondItAndLeavesATrueOneAlone) {
  ConicResult stalled;
  stalled.status = Status::stalled;
  proof::Bound::counted({-1}).state_in(stalled, Goal::minimise);  // The least value is at least 1.
  conic::TightestBound tightest;
  tightest.exchange(stalled);
  for (const double value : {0.9, 2.0}) {
    ConicResult claim;
    claim.status = Status::optimal;
    claim.bound = -kInfinity;
    claim.primal_objective = claim.dual_objective = value;
    claim.errors = {0, 0, 0};
    tightest.exchange(claim);
    pipeline::finish(claim, {1, Goal::minimise}, {});
    EXPECT_EQ(claim.status, value < 1 ? Status::stalled : Status::optimal);
    tightest.give_to(claim);
    EXPECT_NEAR(claim.bound, 1, 1e-12);
  }
}

TEST(Sweep, AKeptAnalysisGivesTheAnswersOfAFreshOne) {
  // The least c'x over a disc whose radius is in b.
  ConicProgram disc{.matrix = {{1, 0, -1}, {2, 1, -1}}, .second_order = {3}};
  for (const ConicForm form : {ConicForm::primal, ConicForm::dual, ConicForm::native}) {
    modelling::Sweep sweep;
    for (int step = 1; step <= 4; ++step) {
      disc.cost = Vector{{3.0 * step, -4.0 * step}};
      disc.rhs = Vector{{0.5 * step, 1, 0}};
      disc.matrix[0].value = disc.matrix[1].value = step < 4 ? -1 : -2;
      sweep.go_on_with(disc);
      EXPECT_EQ(sweep.analysis.native.prover || !sweep.analysis.forms.empty(), step == 2 || step == 3);
      const ConicResult result = modelling::solve_conic(sweep.program, {}, form, {}, sweep.analysis);
      const double optimum = (-3.0 * step - 2.5 * step * step) / -disc.matrix[0].value;
      EXPECT_LE(result.bound, optimum);
      EXPECT_NEAR(result.bound, optimum, 1e-4);
    }
  }
}

// The largest log(1 + X(0,1)) + log(1 - X(0,1) / 2) with a unit diagonal is at X(0,1) = 1/2, as is that of the product.
TEST(Tangents, ConesBesideALargeMatrixAreSolvedAsAModelWithAProvedBound) {
  constexpr int kOrder = 200, kCorner = kOrder + kOrder * kOrder;
  for (const bool by_logarithms : {true, false}) {
    ConicProgram program{.equalities = kOrder, .semidefinite = {kOrder}};
    int count = 0;
    for (int col = 0; col < kOrder; ++col) {
      for (int row = 0; row <= col; ++row, ++count) {
        program.matrix.push_back({kOrder + col * kOrder + row, count, -1});
        program.matrix.push_back(row == col ? Entry{col, count, 1} : Entry{kOrder + row * kOrder + col, count, -1});
      }
    }
    program.cost = -Vector::Unit(count + (by_logarithms ? 2 : 1), count);
    program.rhs.setZero(kCorner + (by_logarithms ? 6 : 3));
    program.rhs.head(kOrder).setOnes();
    if (by_logarithms) {
      program.exponential = 2;
      program.cost[count + 1] = -1;
      program.rhs.tail(6) << 0, 1, 1, 0, 1, 1;
      program.matrix.insert(
          program.matrix.end(),
          {{kCorner, count, -1}, {kCorner + 2, 1, -1}, {kCorner + 3, count + 1, -1}, {kCorner + 5, 1, 0.5}});
    } else {
      program.power = {0.5};
      program.rhs.tail(3) << 1, 1, 0;
      program.matrix.insert(program.matrix.end(), {{kCorner, 1, -1}, {kCorner + 1, 1, 0.5}, {kCorner + 2, count, -1}});
    }
    const ConicResult result = solve_conic(program);
    const double optimum = -(by_logarithms ? std::log(1.125) : std::sqrt(1.125));
    EXPECT_EQ(result.status, Status::optimal);
    EXPECT_EQ(result.form, ConicForm::primal);
    EXPECT_LE(result.bound, optimum);
    EXPECT_NEAR(result.bound, optimum, 1e-5);
    EXPECT_NEAR(result.values[1], 0.5, 1e-2);
  }
}

TEST(Elimination, FreeVariablesThatSpellAMatrixBecomeThatMatrix) {
  using namespace modelling;
  constexpr int kOrder = 30;
  System system{.variables = {{Cone::semidefinite, kOrder}}};
  for (int col = 0; col < kOrder; ++col) {
    for (int row = 0; row <= col; ++row) {
      const Unknown free{Unknown::kFree, static_cast<int>(system.free++)};
      if (row == col) system.rows.push_back({{{free, {1}}}});
      system.rows.push_back({{{free, {-1}}, {{row, col}, {1}}}});
    }
  }
  system = Elimination(system).system();
  std::erase_if(system.rows, [](const Equation& row) { return row.terms.empty(); });
  ASSERT_EQ(system.rows.size(), kOrder);
  for (int k = 0; k < kOrder; ++k) {
    ASSERT_EQ(system.rows[k].terms.size(), 1);
    EXPECT_EQ(system.rows[k].terms[0].unknown, (Unknown{k, k}));
    EXPECT_EQ(system.rows[k].terms[0].coefficient.error, 0);
  }
}

// The largest x with |x| <= t <= 1, and then the largest x - 2 t.
TEST(Elimination, AVariableWithOneStopLeavesOnlyWhileItCostsNothing) {
  ConicProgram program{Vector{{-1, 0}},   0, {{0, 0, 1}, {0, 1, -1}, {1, 0, -1}, {1, 1, -1}, {2, 1, 1}},
                       Vector{{0, 0, 1}}, 0, 3};
  modelling::Sweep sweep;
  for (const auto& [cost, optimum] : {std::pair(0.0, -1.0), {2, 0}}) {
    program.cost[1] = cost;
    sweep.go_on_with(program);
    const ConicResult result = modelling::solve_conic(sweep.program, {}, ConicForm::primal, {}, sweep.analysis);
    EXPECT_LE(result.bound, optimum);
    EXPECT_NEAR(result.bound, optimum, 1e-5);
    EXPECT_EQ(sweep.analysis.forms.at(ConicForm::primal).elimination.system().variables[0].order, cost == 0 ? 1 : 2);
  }
}

TEST(Elimination, TightRowsKeepTheOptimumOfSparseInequalitiesAndItsMultipliers) {
  constexpr int kFree = 7, kRows = 14;
  Random random(5);
  for (int trial = 0; trial < 200; ++trial) {
    SCOPED_TRACE(trial);
    // Two rows bind at the planted point, so most variables cost nothing.
    const auto sparse = [&] { return pick(0, 4, random) == 0 ? static_cast<double>(pick(-3, 3, random)) : 0.0; };
    const Matrix matrix = Matrix::NullaryExpr(kRows, kFree, sparse);
    const Vector point = Vector::NullaryExpr(kFree, sparse);
    ConicProgram program{-matrix.topRows(2).colwise().sum().transpose(), 0, {}, matrix * point, trial % 2, 0};
    program.inequalities = kRows - program.equalities;
    program.rhs.tail(kRows - 2).array() += 1;
    for (int col = 0; col < kFree; ++col) {
      for (int row = 0; row < kRows; ++row) {
        if (matrix(row, col) != 0) program.matrix.push_back({row, col, matrix(row, col)});
      }
    }
    const double optimum = program.cost.dot(point);
    const ConicResult result = solve_conic(program, {}, ConicForm::primal);
    ASSERT_EQ(result.status, Status::optimal);
    EXPECT_LE(result.bound, optimum);
    EXPECT_GE(result.attained, optimum);
    EXPECT_NEAR(-program.rhs.dot(result.dual), optimum, 1e-3);
    EXPECT_GT((program.rhs - matrix * result.values).minCoeff(), -1e-4);
    EXPECT_GT(result.dual.tail(program.inequalities).minCoeff(), -1e-5);
    EXPECT_LT((matrix.transpose() * result.dual + program.cost).norm(), 1e-4);
  }
}

// min x - y with d x >= 2^53 + k and d y <= 2^53 is k / d, which is lost in rounding the two quotients.
TEST(Elimination, ItsRoundingCannotLiftTheBoundAboveTheOptimum) {
  for (const double divisor : {3, 7, 11, 49}) {
    for (const double optimum : {2, 4, 6}) {
      const ConicResult result = solve_conic(
          {Vector{{1, -1}}, 0, {{0, 0, -divisor}, {1, 1, divisor}}, Vector{{-0x1p53 - optimum, 0x1p53}}, 0, 2});
      EXPECT_LE(result.bound * divisor, optimum);
      EXPECT_GT(result.bound, -100);
    }
  }
}

}  // namespace
}  // namespace specbundle::test
