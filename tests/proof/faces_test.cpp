// Infeasibility that only facial reduction shows.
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
  EXPECT_TRUE(proof::is_infeasible_on_face(chain_of_zeros(100000)));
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
    EXPECT_FALSE(proof::is_infeasible_on_face(problem));
  }
}

TEST(Faces, ARowThatAPlantedXMeetsIsNeverImpossible) {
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
    ASSERT_FALSE(proof::is_infeasible_on_face(problem)) << trial;
  }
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
