#include "sdp/presolve/symmetry.hpp"

#include "sdp/interior_point/newton_cost.hpp"
#include "sdp/presolve/presolve.hpp"
#include "support.hpp"

namespace specbundle::test {
namespace {

/// Of a prime that is 1 modulo 4. A symmetry maps any edge to any other, and theta is the root of the prime.
Graph paley(int prime) {
  Graph graph{prime};
  for (int root = 1; 2 * root < prime; ++root) {
    const int step = root * root % prime;
    for (int v = 0; v + step < prime; ++v) graph.edges.push_back({v, v + step});
  }
  return graph;
}

/// The same problem, with the signs of some rows changed.
Problem with_random_signs(Problem problem, Random& random) {
  for (Row& row : problem.rows) {
    if (pick(0, 1, random) == 0) continue;
    for (Entry& entry : row.matrix.entries) entry.value = -entry.value;
    row.rhs = -row.rhs;
  }
  return problem;
}

sdp::Orbits row_orbits(const Problem& problem) { return sdp::find_symmetry(sdp::presolve(problem), kInfinity).rows; }

TEST(Symmetry, AllEdgesOfAPaleyGraphAreOneOrbitWhateverTheirSigns) {
  Random random(1);
  for (const int prime : {13, 29, 61}) {
    const Problem problem = with_random_signs(theta_problem(paley(prime)), random);
    const sdp::Orbits orbits = row_orbits(problem);
    ASSERT_EQ(orbits.cols(), 2);
    EXPECT_TRUE(Matrix(orbits.transpose() * orbits).isIdentity(1e-12));
    const Result result = solve(problem, {.model = BlockModel::interior_point});
    expect_solves(problem, result, std::sqrt(prime));
    EXPECT_EQ(name(result.bound_kind), "certified");
  }
  EXPECT_EQ(sdp::cheapest_form(sdp::presolve(theta_problem(paley(61)))).symmetry.rows.cols(), 2);
}

TEST(Symmetry, NewtonStepsOnOrbitsReachTheOptimumOfTheLowRankModel) {
  Random random(2);
  for (int trial = 0; trial < 4; ++trial) {
    // A few edges with all their rotations.
    Graph graph{60};
    const int period = pick(2, 5, random);
    for (int edge = 0; edge < 10 * period; ++edge) {
      const int first = pick(0, period - 1, random);
      const int step = pick(1, 29, random);
      for (int v = first; v < graph.vertices; v += period) graph.edges.push_back({v, (v + step) % graph.vertices});
    }
    const Problem problem = with_random_signs(theta_problem(graph), random);
    ASSERT_GT(sdp::cheapest_form(sdp::presolve(problem)).symmetry.rows.rows(), 0);
    const double optimum = solve(problem, {.model = BlockModel::low_rank}).primal_objective;
    expect_solves(problem, solve(problem, {.model = BlockModel::interior_point}), optimum * (1 - 1e-5), 1e-5);
  }
}

TEST(Symmetry, ARandomGraphHasNoneAndASmallBudgetFindsNone) {
  Random random(3);
  EXPECT_EQ(row_orbits(theta_problem(random_graph(30, 0.4, 1, 1, random))).rows(), 0);
  EXPECT_EQ(sdp::find_symmetry(sdp::presolve(theta_problem(paley(29))), 1000).rows.rows(), 0);
}

}  // namespace
}  // namespace specbundle::test
