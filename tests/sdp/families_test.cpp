// Textbook relaxations, each of which needs a reduction or a route to the bound that MaxCut does not.
#include <map>

#include "sdp/interior_point/newton_cost.hpp"
#include "sdp/presolve/presolve.hpp"
#include "support.hpp"

namespace specbundle::test {
namespace {

void equate(Problem& problem, std::vector<Entry> entries, double rhs) {
  problem.rows.push_back({{std::move(entries)}, Sense::equal, rhs});
}

/// X(0,0) = 1 and X(i,i) = X(0,i).
Problem binary_lifting(int variables) {
  Problem problem{{variables + 1}};
  equate(problem, {{0, 0, 1}}, 1);
  for (int i = 1; i <= variables; ++i) equate(problem, {{i, i, 1}, {0, i, -0.5}}, 0);
  return problem;
}

Problem binary_quadratic(Random& random) {
  Problem problem = binary_lifting(40);
  for (const Edge& edge : random_graph(41, 0.2, -9, 9, random).edges)
    problem.objective.entries.push_back({edge.u, edge.v, edge.weight});
  return problem;
}

Problem stable_set(Random& random) {
  Problem problem = binary_lifting(40);
  for (int i = 1; i <= 40; ++i) problem.objective.entries.push_back({i, i, real(pick(1, 9, random))});
  for (const Edge& edge : random_graph(40, 0.2, 1, 1, random).edges) equate(problem, {{edge.u + 1, edge.v + 1, 1}}, 0);
  return problem;
}

/// Ten of the variables are 1. That equation is multiplied by each variable.
Problem densest_subgraph(Random& random) {
  Problem problem = binary_quadratic(random);
  for (int i = 0; i <= 40; ++i) {
    std::vector<Entry> entries;
    for (int j = 0; j <= 40; ++j)
      entries.push_back({std::min(i, j), std::max(i, j), (j == 0 ? -10 : 1) * (i == j ? 1 : 0.5)});
    equate(problem, std::move(entries), 0);
  }
  return problem;
}

/// No row bounds the trace.
Problem matrix_completion(Random& random) {
  const int side = 20;
  const Matrix hidden = dense::gaussian(side, 2, random) * dense::gaussian(2, side, random);
  Problem problem{{Index{2} * side}};
  for (int i = 0; i < 2 * side; ++i) problem.objective.entries.push_back({i, i, -0.5});
  for (int k = 0; k < side * side; ++k) {
    if (pick(0, 1, random) == 0) equate(problem, {{k / side, side + k % side, 0.5}}, hidden(k / side, k % side));
  }
  return problem;
}

/// X is nonnegative, so there is a row for each entry.
Problem doubly_nonnegative(Random& random) {
  Problem problem = theta_problem(random_graph(20, 0.3, 1, 1, random));
  for (int j = 0; j < 20; ++j) {
    for (int i = 0; i < j; ++i) problem.rows.push_back({{{{i, j, 1}}}, Sense::at_least, 0});
  }
  return problem;
}

/// Each row is dense and of rank one.
Problem phase_retrieval(Random& random) {
  const int order = 70;
  const Vector hidden = dense::gaussian(order, 1, random);
  Problem problem{{order}, from_eigen(-Matrix::Identity(order, order))};
  for (int row = 0; row < 5 * order; ++row) {
    const Vector probe = dense::gaussian(order, 1, random);
    problem.rows.push_back({{{}, {{1, probe}}}, Sense::equal, std::pow(probe.dot(hidden), 2)});
  }
  return problem;
}

constexpr std::array kFamilies = {binary_quadratic, stable_set, densest_subgraph, matrix_completion,
                                  doubly_nonnegative};

class Families : public testing::TestWithParam<std::size_t> {};

TEST_P(Families, EveryModelReachesTheSameOptimumWithAProvedBound) {
  for (const int seed : {1, 2}) {
    Random random(seed);
    const Problem problem = kFamilies.at(GetParam())(random);
    const Result reference = solve(problem);
    const double optimum = reference.primal_objective - 1e-6 * std::abs(reference.primal_objective);
    expect_solves(problem, reference, optimum);
    for (const BlockModel model : {BlockModel::low_rank, BlockModel::splitting}) {
      const Result result = solve(problem, {.tolerance = 1e-5, .model = model});
      expect_solves(problem, result, optimum, 1e-5);
      EXPECT_EQ(name(result.bound_kind), "certified");
    }
  }
}

INSTANTIATE_TEST_SUITE_P(Textbook, Families, testing::Range<std::size_t>(0, kFamilies.size()));

TEST(Feasibility, RowsThatOnlyAHugeMatrixNearsGetNoBoundThatWouldVouchForThem) {
  Problem problem{{2}};
  equate(problem, {{0, 0, 1}}, 0);
  equate(problem, {{0, 1, 1}}, 2);
  EXPECT_TRUE(solve(problem).proved_without_ray);
  problem.rows[0].rhs_error = 1e-30;  // Now a huge X may well be feasible.
  const Result result = solve(problem);
  EXPECT_EQ(result.bound_kind, BoundKind::none);
  EXPECT_THAT(result.remark, HasSubstr("huge"));
  problem.rows[0].rhs = 1;
  EXPECT_EQ(solve(problem).bound, 0);
}

// The least value of a polynomial on [-1, 1]^2, from the moments up to degree 8.
TEST(Moments, AWarmStartOfTheInteriorPointModelStillEndsWithABound) {
  Random random(1);
  for (int trial = 0; trial < 4; ++trial) {
    Problem problem{{15, 10, 10}};
    std::map<std::pair<int, int>, SymmetricMatrix> moments;
    for (int first = 0, axis = -1; const Index block : problem.blocks) {
      std::vector<std::pair<int, int>> basis;
      for (int degree = 0; std::ssize(basis) < block; ++degree) {
        for (int k = 0; k <= degree; ++k) basis.emplace_back(k, degree - k);
      }
      for (int i = 0; i < block; ++i) {
        for (int j = i; j < block; ++j) {
          const int u = basis[i].first + basis[j].first;
          const int v = basis[i].second + basis[j].second;
          moments[{u, v}].entries.push_back({first + i, first + j, u + v == 0 ? -1.0 : 1.0});
          if (axis >= 0) moments[{u + 2 * (1 - axis), v + 2 * axis}].entries.push_back({first + i, first + j, -1});
        }
      }
      first += static_cast<int>(block);
      ++axis;
    }
    problem.objective = moments.extract({0, 0}).mapped();
    for (const auto& [powers, matrix] : moments) problem.rows.push_back({matrix, Sense::equal, uniform(-1, 1, random)});
    const Result cold = solve(problem, {.model = BlockModel::interior_point});
    const Result warm =
        solve_from(solve(problem, {.model = BlockModel::splitting}), problem, {.model = BlockModel::interior_point});
    EXPECT_EQ(name(warm.bound_kind), "certified");
    expect_solves(problem, warm, cold.primal_objective - 1e-6 * std::abs(cold.primal_objective));
  }
}

// The optimum is -1, and the dual's is 0, at y = 0. A huge X that misses the rows by very little comes near 0.
TEST(Feasibility, NoBoundVouchesForAValueAcrossADualityGap) {
  Problem problem{{3}, {{{1, 1, -1}}}};
  equate(problem, {{0, 0, 1}}, 0);
  equate(problem, {{0, 2, 1}, {1, 1, 1}}, 1);
  for (const Options& options : {Options(), Options{.tolerance = 1e-4, .model = BlockModel::low_rank}}) {
    const Result result = solve(problem, options);
    EXPECT_TRUE(result.status != Status::optimal || result.bound_kind == BoundKind::none || result.bound < -0.999);
  }
}

TEST(RankOneRows, ManyOfThemAreProvedAtAnInteriorPointAndCostAsTheirEntriesDo) {
  Random random(1);
  Problem problem = phase_retrieval(random);
  EXPECT_EQ(name(solve(problem, {.model = BlockModel::interior_point}).bound_kind), "certified");
  const double work = sdp::newton_cost(sdp::presolve(problem)).work;
  for (Row& row : problem.rows) row.matrix = from_eigen(to_dense(row.matrix, order(problem)));
  EXPECT_NEAR(sdp::newton_cost(sdp::presolve(problem)).work / work, 1, 0.1);
}

TEST(Liftings, AChangeOfBasisLeavesAUnitDiagonalAndProductRowsLeaveANullVector) {
  Random random(1);
  EXPECT_TRUE(sdp::presolve(binary_quadratic(random)).fixes_only_diagonal);
  const sdp::Reduced reduced = sdp::presolve(densest_subgraph(random));
  EXPECT_TRUE(reduced.fixes_only_diagonal);
  EXPECT_EQ(reduced.null_space(0).cols(), 1);
}

TEST(Chordal, TheCliquesOfABandedProblemAreCompletedToAnOptimalFactorOfLowRank) {
  Random random(1);
  for (int trial = 0; trial < 2; ++trial) {
    const int order = pick(150, 250, random);
    Problem problem{{order}};
    for (int i = 0; i < order; ++i) {
      equate(problem, {{i, i, 1}}, uniform(1, 2, random));
      const int other = std::max(0, i - pick(1, 4, random));
      problem.objective.entries.push_back({other, i, uniform(-1, 1, random)});
      if (i > 0) problem.rows.push_back({{{{i - 1, i, 1}}}, Sense::at_most, uniform(0, 1, random)});
    }
    ASSERT_TRUE(sdp::cheapest_form(sdp::presolve(problem)).decomposed);
    const Result result = solve(problem, {.model = BlockModel::interior_point});
    expect_solves(problem, result, result.primal_objective - 1e-6 * result.bound);
    EXPECT_EQ(name(result.bound_kind), "certified");
    EXPECT_LT(result.factor.cols(), order / 4);
  }
}

TEST(Feasibility, WithoutAnObjectiveTheBoundIsZeroOrThereIsARay) {
  for (const double entry : {0.5, 1.5}) {
    Problem problem{{2}};
    for (const int i : {0, 1}) equate(problem, {{i, i, 1}}, 1);
    equate(problem, {{0, 1, 0.5}}, entry);
    const Result result = solve(problem);
    EXPECT_EQ(name(result.status), entry < 1 ? "optimal" : "primal_infeasible");
    EXPECT_TRUE(entry < 1 ? result.bound == 0 : result.infeasibility_proved);
  }
}

TEST(Feasibility, ZeroIsTheAnswerWhereItIsFeasible) {
  Problem problem{{3}};
  equate(problem, {{0, 0, 1}, {1, 2, -1}}, 0);
  const Result result = solve(problem, {.tolerance = 1e-12});
  EXPECT_EQ(name(result.status), "optimal");
  EXPECT_EQ(result.bound, 0);
  EXPECT_TRUE(result.factor.isZero(0));
}

TEST(Penalties, AHighPriceLeavesANullVectorAndALowOneIsPaid) {
  Random random(1);
  const Graph graph = random_graph(60, 0.2, 1, 1, random);
  const double balanced = solve(bisect_problem(graph)).bound;
  for (const double price : {1e-2, 1e6}) {
    Problem problem = bisect_problem(graph);
    problem.blocks.push_back(1);
    problem.objective.entries.push_back({60, 60, -price});
    for (Row& row : problem.rows) {
      if (!row.matrix.rank_ones.empty()) row.matrix.entries.push_back({60, 60, -1});
    }
    EXPECT_EQ(sdp::presolve(problem).null_spaces.empty(), price < 1);
    const Result result = solve(problem);
    expect_solves(problem, result, price < 1 ? result.primal_objective - 1e-5 : balanced - 2e-6 * std::abs(balanced));
    EXPECT_EQ(name(result.bound_kind), "certified");
  }
}

TEST(Feasibility, ADualWithoutAnInteriorGetsNoBoundAndARemarkThatSaysWhy) {
  // Z has a zero on its diagonal, so its entry 0.3 y - 0.1 must vanish, which no double makes it do.
  Problem problem{{2}, {{{0, 1, 0.1}}}};
  equate(problem, {{0, 1, 0.3}}, 1);
  const Result result = solve(problem);
  EXPECT_EQ(name(result.bound_kind), "none");
  EXPECT_THAT(result.remark, HasSubstr("interior"));
}

TEST(HandOver, TheInteriorPointModelNeedsFewerStepsFromThePointOfTheLowRankOne) {
  Random random(1);
  Solver solver(stable_set(random));
  Index steps = 0;
  const Options whole{.model = BlockModel::interior_point,
                      .on_progress = [&](const Progress& /*progress*/) { ++steps; }};
  const double cold = Solver(solver).solve(whole).bound;
  const Index cold_steps = std::exchange(steps, 0);
  solver.solve({.tolerance = 1e-4, .model = BlockModel::low_rank});
  EXPECT_NEAR(solver.solve(whole).bound, cold, 1e-5 * cold);
  EXPECT_LT(steps, cold_steps);
}

}  // namespace
}  // namespace specbundle::test
