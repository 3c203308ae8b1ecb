// Facial reduction: the infeasibility that only it shows, and solves on a face.
#include "proof/faces.hpp"

#include "specbundle/conic.hpp"
#include "support.hpp"

namespace specbundle::test {
namespace {

/// X(0,0) = 0, and X(k,k) = 2 X(k-1,last) down the diagonal. The last row asks for X(last-1,last) = 1/2.
Problem chain_of_zeros(int last) {
  Problem problem{{last + 1}, {{{0, 0, 1}}}, {{{{{0, 0, 1}}}}}};
  for (int k = 1; k < last; ++k) problem.rows.push_back({{{{k, k, 1}, {k - 1, last, -1}}}});
  problem.rows.push_back({{{{last - 1, last, 1}}}, Sense::equal, 1});
  return problem;
}

TEST(Faces, AChainOfZerosProvesInfeasibilityAtAnyLength) {
  for (const int last : {1, 2, 5, 40}) {
    const Result result = solve(chain_of_zeros(last));
    EXPECT_EQ(result.status, Status::primal_infeasible) << last;
    EXPECT_TRUE(result.infeasibility_proved && result.proved_without_ray) << last;
  }
  EXPECT_TRUE(proof::find_face(chain_of_zeros(100000)).is_empty);
}

TEST(Faces, AnyDoubtAboutOneLinkBreaksTheChain) {
  const std::vector<std::function<void(Row&)>> doubts = {[](Row& row) { row.rhs = 1e-300; },
                                                         [](Row& row) { row.rhs_error = 1e-300; },
                                                         [](Row& row) { row.sense = Sense::at_least; },
                                                         [](Row& row) { row.matrix.relative_error = 1; },
                                                         [](Row& row) {
                                                           row.matrix.errors.push_back({4, 4, 1e-300});
                                                         },
                                                         [](Row& row) {
                                                           row.matrix.entries.push_back({2, 2, -1});
                                                         },
                                                         [](Row& row) {
                                                           row.matrix.rank_ones.push_back({-1, Vector::Ones(1), 4});
                                                         }};
  for (const auto& doubt : doubts) {
    Problem problem = chain_of_zeros(4);
    doubt(problem.rows[2]);
    EXPECT_FALSE(proof::find_face(problem).is_empty);
  }
}

TEST(Faces, APlantedXLiesOnTheFace) {
  Random random(1);
  for (int trial = 0; trial < 3000; ++trial) {
    const int order = pick(1, 5, random);
    const Vector root = Vector::NullaryExpr(order, [&] { return pick(-1, 1, random) * pick(0, 2, random); });
    Problem problem{{order}};
    for (int count = pick(1, 8, random); count > 0; --count) {
      Row& row = problem.rows.emplace_back();
      row.sense = static_cast<Sense>(pick(0, 2, random));
      for (int entries = pick(0, 3, random); entries > 0; --entries) {
        const int i = pick(0, order - 1, random);
        const int j = pick(0, 1, random) == 0 ? i : pick(0, order - 1, random);
        const double value = pick(-2, 2, random);
        row.matrix.entries.push_back({i, j, value});
        row.rhs += (i == j ? 1 : 2) * value * root[i] * root[j];
      }
    }
    const proof::Face face = proof::find_face(problem);
    ASSERT_FALSE(face.is_empty) << trial;
    for (const proof::Face::Wave& wave : face.waves) ASSERT_TRUE(root(wave.indices).isZero(0)) << trial;
  }
}

constexpr int kRing = 41;

/// MaxCut of a cycle, beside more indices that a chain of rows makes zero. C draws all of them to the cycle.
Problem cycle_beside_zeros(int waves, Random& random) {
  Problem problem = maxcut_problem(cycle(kRing));
  problem.blocks = {kRing + waves};
  for (int k = kRing; k < kRing + waves; ++k) {
    const double sign = pick(0, 1, random) * 2 - 1;
    const Sense inequality = sign > 0 ? Sense::at_most : Sense::at_least;
    Row& row = problem.rows.emplace_back(Row{{{{k, k, sign}}}, pick(0, 1, random) == 0 ? Sense::equal : inequality});
    if (k > kRing) row.matrix.entries.push_back({pick(0, kRing - 1, random), k - 1, uniform(-1, 1, random)});
    problem.objective.entries.push_back({pick(0, kRing - 1, random), k, uniform(-1, 1, random)});
  }
  return problem;
}

TEST(Faces, ASolveOnTheFaceIsProvedOnTheWholeCone) {
  Random random(1);
  for (int trial = 0; trial < 12; ++trial) {
    const int waves = 1 + trial % 3;
    Problem problem = cycle_beside_zeros(waves, random);
    if (trial % 2 == 0) problem.objective.rank_ones.push_back({1, Vector::Unit(2, 1), kRing - 1});
    const Result result = solve(problem);
    EXPECT_EQ(result.status, Status::optimal) << trial;
    EXPECT_EQ(result.bound_kind, BoundKind::certified) << trial;
    EXPECT_GE(result.bound, odd_cycle_bound(kRing));
    EXPECT_NEAR(result.primal_objective, odd_cycle_bound(kRing), 1e-4);
    EXPECT_TRUE(result.factor.bottomRows(waves).isZero(0));
  }
}

TEST(Faces, AChainTooLongForDoublesGetsNoFalseAnswer) {
  Random random(1);
  const Result result = solve(cycle_beside_zeros(12, random));
  EXPECT_GE(result.bound, odd_cycle_bound(kRing));
  EXPECT_TRUE(result.status == Status::stalled || std::abs(result.primal_objective - odd_cycle_bound(kRing)) < 1e-4);
}

TEST(Faces, AcrossADualityGapTheValueIsThePrimalOne) {
  // X(0,0) = 0 leaves X(1,1) = 1. Every y that makes Z psd has the value 0.
  const Problem problem{{3}, {{{1, 1, -1}}}, {{{{{0, 0, 1}}}}, {{{{0, 2, 1}, {1, 1, 1}}}, Sense::equal, 1}}};
  const Result result = solve(problem);
  EXPECT_EQ(result.status, Status::optimal);
  EXPECT_NEAR(result.primal_objective, -1, 1e-6);
  EXPECT_EQ(result.bound_kind, BoundKind::none);
}

TEST(Faces, ARayIsStillGivenWhereThereIsOne) {
  const Problem problem{{2}, {}, {{{{{0, 0, 1}}}}, {{{{0, 0, 1}, {1, 1, 1}}}, Sense::equal, -1}}};
  const Result result = solve(problem);
  EXPECT_TRUE(result.infeasibility_proved);
  EXPECT_FALSE(result.proved_without_ray);
  EXPECT_NEAR(result.dual[1], 1, 1e-9);
}

TEST(Faces, ADualProgramWithoutAFeasiblePointDoesNotProveThePrimalOneUnbounded) {
  // The least a with [0 a; a b] psd is 0.
  const ConicProgram program{Vector{{1, 0}}, 0, {{1, 0, -1}, {2, 0, -1}, {3, 1, -1}}, Vector::Zero(4), 0, 0, {}, {2}};
  const ConicResult result = solve_conic(program, {}, ConicForm::dual);
  EXPECT_FALSE(result.infeasibility_proved);
  EXPECT_FALSE(result.proved_without_ray);
}

}  // namespace
}  // namespace specbundle::test
