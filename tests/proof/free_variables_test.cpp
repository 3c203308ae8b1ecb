#include "proof/free_variables.hpp"

#include <fmt/format.h>

#include "proof/exact.hpp"
#include "proof/prover.hpp"

namespace specbundle::test {
namespace {

/// max <C,X> + c f  with  X(i,i) + a_i f = 1,  where f is the difference of the last two indices.
Problem with_free_variable(int order, Random& random) {
  Problem problem{{order, -2}};
  const auto add_free = [&](SymmetricMatrix& matrix, double value) {
    matrix.entries.push_back({order, order, value});
    matrix.entries.push_back({order + 1, order + 1, -value});
  };
  add_free(problem.objective, uniform(-1, 1, random));
  for (int i = 0; i < order; ++i) {
    for (int j = 0; j <= i; ++j) problem.objective.entries.push_back({j, i, uniform(-1, 1, random)});
    problem.rows.push_back({{{{i, i, 1}}}, Sense::equal, 1});
    add_free(problem.rows.back().matrix, (i % 2 == 0 ? 1 : -1) * uniform(0.3, 3, random));
  }
  return problem;
}

TEST(FreeVariables, AnExactDualPointLiesWithinTheRadiusAndBelowTheBound) {
  Random random(1);
  for (int trial = 0; trial < 40; ++trial) {
    const int order = pick(2, 5, random);
    const Problem problem = with_free_variable(order, random);
    const Result result = solve(problem);
    ASSERT_EQ(name(result.status), "optimal");
    ASSERT_EQ(name(result.bound_kind), "enclosed");
    EXPECT_LE(result.bound - result.primal_objective, 1e-5 * (1 + std::abs(result.bound)));

    // The projection of y on the dual's one equality.
    const ExactProblem exact(problem);
    mpq_class miss = exact.objective.at[order][order];
    mpq_class squares;
    for (int k = 0; k < order; ++k) {
      const mpq_class& coefficient = exact.rows[k].matrix.at[order][order];
      miss -= coefficient * result.dual[k];
      squares += coefficient * coefficient;
    }
    ExactMatrix slack(order + 2);
    slack.add(-1, exact.objective);
    mpq_class value;
    for (int k = 0; k < order; ++k) {
      const mpq_class move = exact.rows[k].matrix.at[order][order] * miss / squares;
      EXPECT_LE(mpq_class(abs(move)), result.dual_radius);
      slack.add(move + result.dual[k], exact.rows[k].matrix);
      value += move + result.dual[k];
    }
    EXPECT_TRUE(slack.is_psd());
    EXPECT_LE(value, result.bound);
  }
}

TEST(FreeVariables, APointFarFromTheEqualityPaysForTheDistanceOrProvesNothing) {
  Random random(2);
  for (int trial = 0; trial < 20; ++trial) {
    const Problem problem = with_free_variable(3, random);
    const Result result = solve(problem);
    const Options options;
    for (const double size : {1e-9, 1e-5, 1e-1}) {
      const Vector dual = result.dual + size * Vector(dense::gaussian(3, 1, random));
      EXPECT_GE(proof::Prover(problem, options).prove(dual).value(), result.primal_objective - 1e-5);
    }
  }
}

TEST(FreeVariables, ScalarsThatAreOnlyNearlyOppositeAreNoFreeVariable) {
  Random random(3);
  Problem problem = with_free_variable(3, random);
  EXPECT_THAT(proof::FreeVariables(problem).indices(), testing::UnorderedElementsAre(3, 4));
  problem.rows[1].matrix.relative_error = 1e-16;
  EXPECT_THAT(proof::FreeVariables(problem).indices(), testing::IsEmpty());
  problem.opposites_are_exact = true;
  EXPECT_EQ(proof::FreeVariables(problem).indices().size(), 2);
  double& value = problem.rows[1].matrix.entries.back().value;
  value = std::nextafter(value, 0);
  EXPECT_THAT(proof::FreeVariables(problem).indices(), testing::IsEmpty());
}

TEST(FreeVariables, HalvesThatNoProofMayUseAreStillKnownToThoseWhoSolve) {
  Random random(3);
  Problem rounded = with_free_variable(3, random);
  Problem in_one_block = rounded;
  rounded.rows[1].matrix.relative_error = 1e-16;
  in_one_block.blocks = {5};
  for (const Problem& problem : {rounded, in_one_block}) {
    const proof::FreeVariables found(problem);
    EXPECT_THAT(found.halves(), testing::ElementsAre(testing::UnorderedElementsAre(3, 4)));
    EXPECT_THAT(found.indices(), testing::IsEmpty());
  }
  in_one_block.objective.entries.push_back({0, 4, 1});
  EXPECT_THAT(proof::FreeVariables(in_one_block).halves(), testing::IsEmpty());
}

TEST(FreeVariables, AFileCountsAsOppositeOnlyWhatItWritesWithTheSameDigits) {
  const auto kind_with = [](const std::string& minus) {
    const std::string text = fmt::format(
        "2\n2\n2 -2\n1 1\n0 1 1 2 1\n1 1 1 1 1\n2 1 2 2 1\n1 2 1 1 0.1\n1 2 2 2 {}\n2 2 1 1 -0.3\n2 2 2 2 0.3\n",
        minus);
    return name(solve(read_sdpa(Scratch().put("p.dat-s", text)).problem).bound_kind);
  };
  EXPECT_EQ(kind_with("-1.00e-1"), "enclosed");
  EXPECT_EQ(kind_with("-0.100000000000000000001"), "none");
}

}  // namespace
}  // namespace specbundle::test
