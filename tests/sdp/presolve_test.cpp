#include "sdp/presolve/presolve.hpp"

#include "base/entries.hpp"
#include "proof/free_variables.hpp"
#include "sdp/linear/linear_map.hpp"
#include "specbundle/graph.hpp"
#include "support.hpp"

namespace specbundle::test {
namespace {

/// A problem that gives every reduction some work, with a feasible X.
struct Reducible {
  Problem problem;
  Factor factor;
};

Reducible reducible(Random& random) {
  const bool has_extras = pick(0, 2, random) > 0;
  const int core = 8;
  const int order = has_extras ? core + 2 : core;
  Reducible made{{{order}}, dense::gaussian(order, 3, random)};
  auto& [problem, factor] = made;
  const auto add_row = [&](SymmetricMatrix matrix, Sense sense) {
    const Matrix primal = made.factor * made.factor.transpose();
    const double value = to_dense(matrix, order).cwiseProduct(primal).sum();
    made.problem.rows.push_back({std::move(matrix), sense, std::abs(value) < 1e-12 ? 0 : value});
  };
  // The even indices and the odd ones form two components.
  for (int i = 2; i < core; ++i) problem.objective.entries.push_back({i, i - 2, uniform(-9, 9, random)});
  const int null_rows = pick(0, 3, random);
  if (null_rows < 2) factor.topRows(core).rowwise() -= factor.topRows(core).colwise().mean().eval();
  if (null_rows == 0) {
    SymmetricMatrix square{{}, {{uniform(-3, 3, random), Vector::Ones(core)}}};
    if (has_extras) {  // Its slack has a high price.
      factor.row(core + 1).setZero();
      square.entries.push_back({core + 1, core + 1, -square.rank_ones[0].weight});
      problem.objective.entries.push_back({core + 1, core + 1, -1e7});
    }
    add_row(std::move(square), Sense::equal);
  }
  for (int i = 0; i < core && null_rows == 1; ++i) {
    SymmetricMatrix product;
    for (int j = 0; j < core; ++j) product.entries.push_back({i, j, i == j ? 2.0 : 1.0});
    add_row(std::move(product), Sense::equal);
  }
  const bool is_lifting = pick(0, 2, random) == 0;
  for (int i = core - 1; i >= 0; --i) {
    SymmetricMatrix diagonal{{{i, i, uniform(-5, 5, random)}}};
    if (is_lifting && i > 0) diagonal.entries.push_back({0, i, uniform(-1, 1, random) * diagonal.entries[0].value});
    add_row(std::move(diagonal), Sense::equal);
  }
  if (!has_extras) return made;
  add_row({{{0, 2, 3}, {core, core, uniform(-2, 2, random)}}}, Sense::equal);  // a slack, beside an unused index
  add_row({}, Sense::at_most);
  add_row({{{1, 3, 1}}}, Sense::at_least);
  for (const double scale : {1, -2}) add_row({{{1, 5, scale}, {2, 4, 3 * scale}}}, Sense::equal);
  return made;
}

constexpr int kCycle = 7;

/// MaxCut on an odd cycle, in a disguise whose dual has no interior. A free variable, in the last two indices, is
/// defined by a row that is then added to the others. With `repeats`, one more index is a combination of the cycle's.
Problem disguised_cycle(bool repeats, Random& random) {
  const Problem plain = maxcut_problem(cycle(kCycle));
  const int order = kCycle + (repeats ? 1 : 0);
  Matrix spread = Matrix::Identity(kCycle, order);
  if (repeats) spread.col(kCycle).head(3) << pick(1, 2, random), -1, pick(0, 1, random);
  Matrix definition = Matrix::Zero(kCycle, kCycle);
  definition(0, 3) = definition(3, 0) = pick(1, 3, random);
  const auto with_definition = [&](const SymmetricMatrix& matrix, double multiple) {
    SymmetricMatrix result;
    append_entries(spread.transpose() * (to_dense(matrix, kCycle) + multiple * definition) * spread, 0, result.entries);
    if (multiple != 0)
      result.entries.insert(result.entries.end(), {{order, order, multiple}, {order + 1, order + 1, -multiple}});
    return result;
  };
  Problem problem{{order, -2}, with_definition(plain.objective, 1), {{with_definition({}, 1), Sense::equal, 2}}};
  for (const Row& row : plain.rows) {
    const double multiple = pick(-2, 2, random);
    problem.rows.push_back({with_definition(row.matrix, multiple), Sense::equal, row.rhs + 2 * multiple});
  }
  return problem;
}

/// The same problem for the matrix D X D, with entries of D from 1 to `widest`.
Problem in_units(Problem problem, double widest, Random& random) {
  Vector units = Vector::Ones(order(problem));
  for (double& unit : units.head(problem.blocks[0])) unit = std::pow(widest, uniform(0, 1, random));
  const auto convert = [&](SymmetricMatrix& matrix) {
    for (Entry& entry : matrix.entries) entry.value /= units[entry.row] * units[entry.col];
  };
  convert(problem.objective);
  for (Row& row : problem.rows) convert(row.matrix);
  return problem;
}

/// The least trace of P with A P + P A' = -I, for a chain of stable stages A. No row bounds the trace.
Problem lyapunov_chain(int stages) {
  Problem problem{{stages}};
  for (int j = 0; j < stages; ++j) {
    problem.objective.entries.push_back({j, j, -1});
    for (int i = 0; i <= j; ++i) {
      std::vector<Entry> entries = {{i, j, i == j ? -2.0 : -1.0}};
      for (const auto& [next, other] : {std::pair(i + 1, j), {j + 1, i}}) {
        if (next < stages) entries.push_back({std::min(next, other), std::max(next, other), next == other ? 1 : 0.5});
      }
      problem.rows.push_back({{entries}, Sense::equal, i == j ? -1.0 : 0.0});
    }
  }
  return problem;
}

double disguised_optimum() { return odd_cycle_bound(kCycle) + 2; }

/// <C,X> + y'(b - A X)
double lagrangian(const Problem& problem, const sdp::ReducedPoint& point) {
  const Matrix primal = point.factor * point.factor.transpose();
  const auto product = [&](const SymmetricMatrix& matrix) {
    return to_dense(matrix, primal.rows()).cwiseProduct(primal).sum();
  };
  double sum = product(problem.objective);
  for (Index row = 0; row < point.dual.size(); ++row)
    sum += point.dual[row] * (problem.rows[row].rhs - product(problem.rows[row].matrix));
  return sum;
}

TEST(Presolve, AFreeVariableIsCarriedToItsNewIndicesAndIsNotPerturbed) {
  // Nothing touches index 0. An equality defines the pair (4, 5), and none the pair (1, 2).
  const Problem problem{{-6},
                        {{{1, 1, 2}, {2, 2, -2}}},
                        {{{{{1, 1, 1}, {2, 2, -1}, {3, 3, 1}}}, Sense::at_most, 1},
                         {{{{3, 3, 1}, {4, 4, 1}, {5, 5, -1}}}, Sense::equal, 1}}};
  const std::vector<std::array<int, 2>> halves = {{1, 2}, {4, 5}};
  sdp::Reduced reduced = sdp::presolve(problem, {.free_variables = halves});
  EXPECT_THAT(reduced.free_variables, testing::ElementsAre(testing::ElementsAre(0, 1)));
  reduced.perturb_objective(0.5);
  EXPECT_EQ(reduced.objective[0].value, -reduced.objective[1].value);
  EXPECT_EQ(reduced.objective[2].value, 0.5);
}

TEST(Presolve, EliminationAndAFaceOfTheDualKeepTheLagrangianOfAnyPoint) {
  Random random(1);
  for (int trial = 0; trial < 40; ++trial) {
    const Problem problem = disguised_cycle(trial % 2 == 0, random);
    const proof::FreeVariables free(problem);
    const sdp::Reduced reduced = sdp::presolve(problem, {.free_variables = free.halves()});
    ASSERT_EQ(reduced.order(), kCycle);
    ASSERT_EQ(reduced.rows.size(), kCycle);
    const Vector dual = dense::gaussian(kCycle, 1, random);
    const auto own_lagrangian = [&](const Factor& factor) {
      const sdp::Image image = sdp::LinearMap(reduced).image(factor);
      return reduced.user_value(image.objective + dual.dot(reduced.rhs - image.rows));
    };
    const Factor factor = dense::gaussian(kCycle, 2, random);
    sdp::ReducedPoint point = reduced.to_user({dual, factor});
    EXPECT_NEAR(lagrangian(problem, point), own_lagrangian(factor), 1e-8);
    point.factor = dense::gaussian(order(problem), 2, random);
    EXPECT_NEAR(lagrangian(problem, point), own_lagrangian(reduced.from_user(point).factor), 1e-8);
  }
}

TEST(Presolve, AnEliminatedVariableKeepsTheBoundTheCutoffAndTheProgressInTheUsersTerms) {
  Random random(2);
  for (const BlockModel model : {BlockModel::automatic, BlockModel::low_rank, BlockModel::splitting}) {
    const Problem problem = disguised_cycle(false, random);
    double last = 0;
    const Result result =
        solve(problem, {.model = model, .on_progress = [&](const Progress& now) { last = now.primal_objective; }});
    expect_solves(problem, result, disguised_optimum());
    EXPECT_GE(result.bound_kind, BoundKind::probabilistic);
    EXPECT_NEAR(last, disguised_optimum(), 1e-3);
    EXPECT_EQ(solve(problem, {.cutoff = disguised_optimum() + 0.5, .model = model}).status, Status::cutoff);
    EXPECT_EQ(solve(problem, {.cutoff = disguised_optimum() - 0.5, .model = model}).status, Status::optimal);
  }
}

TEST(Presolve, AScalarThatCancelsWithAFreeVariableLeavesNoTraceThatWouldPromiseAProof) {
  Random random(5);
  Problem problem = disguised_cycle(false, random);
  const auto derives_trace = [&] {
    const proof::FreeVariables free(problem);
    return sdp::presolve(problem, {.free_variables = free.halves()}).trace.derived();
  };
  EXPECT_TRUE(derives_trace());
  problem.blocks.push_back(1);
  const auto add_scalar = [](std::vector<Entry>& entries) {
    if (entries.back().row > kCycle) entries.push_back({kCycle + 2, kCycle + 2, 3 * entries.back().value});
  };
  add_scalar(problem.objective.entries);
  for (Row& row : problem.rows) add_scalar(row.matrix.entries);
  EXPECT_FALSE(derives_trace());
  expect_solves(problem, solve(problem), disguised_optimum());
}

TEST(Presolve, WhereEveryZIsSingularTheOptimumIsFoundAndTheRemarkSaysWhyThereIsNoBound) {
  Random random(3);
  for (int trial = 0; trial < 5; ++trial) {
    const Problem problem = disguised_cycle(true, random);
    const Result result = solve(problem);
    expect_solves(problem, result, disguised_optimum());
    EXPECT_THAT(result.remark, HasSubstr("every Z is singular"));
  }
}

TEST(Presolve, TheOptimumDoesNotDependOnTheUnitsOfTheIndices) {
  constexpr int kStages = 5;
  Matrix exact = Matrix::Zero(kStages + 1, kStages + 1);
  for (int i = kStages - 1; i >= 0; --i) {
    for (int j = kStages - 1; j >= 0; --j) exact(i, j) = (exact(i + 1, j) + exact(i, j + 1) + (i == j ? 1 : 0)) / 2;
  }
  Random random(4);
  for (int trial = 0; trial < 10; ++trial) {
    const Problem problem = in_units(lyapunov_chain(kStages), 1e6, random);
    const Result result = solve(problem);
    EXPECT_EQ(result.status, Status::optimal);
    EXPECT_NEAR(result.primal_objective, -exact.trace(), 1e-5 * exact.trace());
    EXPECT_GE(result.bound, -exact.trace() * (1 + 1e-12));
  }
}

TEST(Presolve, IndicesThatDifferOnlyInARowOfTinyNumbersAreNotTakenForDependent) {
  const std::vector<Entry> ones = {{0, 0, 1}, {0, 1, 1}, {1, 1, 1}};
  const Problem problem{
      {2}, {ones}, {{{ones}, Sense::equal, 1}, {{{{0, 0, 1e-20}, {0, 1, 1e-20}, {1, 1, 2e-20}}}, Sense::equal, 2e-20}}};
  EXPECT_EQ(sdp::presolve(problem).order(), 2);
}

/// The parameter is how many reductions of the list apply, so each is tested on top of those before it.
class Presolve : public testing::TestWithParam<std::size_t> {
 protected:
  static sdp::Reduced reduce(const Problem& problem, std::size_t count = GetParam()) {
    const proof::FreeVariables free(problem);
    return sdp::presolve(problem, {.balance = true, .free_variables = free.halves()},
                         sdp::all_reductions().first(count));
  }
  Random random_{GetParam()};
};

TEST_P(Presolve, AFeasiblePointStaysFeasibleThereAndBackWithItsObjective) {
  for (int trial = 0; trial < 40; ++trial) {
    const auto [problem, factor] = reducible(random_);
    const sdp::Reduced reduced = reduce(problem);
    const double objective = lagrangian(problem, {{}, factor});
    const sdp::ReducedPoint there = reduced.from_user({{}, factor});
    const sdp::Image image = sdp::LinearMap(reduced).image(there.factor);
    EXPECT_NEAR(image.objective * reduced.value_scale(), objective, 1e-9);
    EXPECT_LE((image.rows - reduced.rhs).cwiseMax(reduced.lower_bounds).norm(), 1e-9);
    sdp::ReducedPoint back = reduced.to_user(there);
    EXPECT_LE((back.factor - factor).topRows(8).norm(), 1e-9);
    back.dual = dense::gaussian(std::ssize(problem.rows), 1, random_);  // No row has a residual.
    EXPECT_NEAR(lagrangian(problem, back), objective, 1e-8);
  }
}

TEST_P(Presolve, AnyMultipliersKeepTheirLagrangianAndTheirSignsAndComeBack) {
  for (int trial = 0; trial < 40; ++trial) {
    const auto [problem, factor] = reducible(random_);
    const sdp::Reduced reduced = reduce(problem);
    Vector dual = Vector(dense::gaussian(reduced.rows.size(), 1, random_)).cwiseMax(reduced.lower_bounds);
    // The way back chooses the multipliers of rows that have become a null space, on which X must vanish.
    for (Index row = 0; row < dual.size(); ++row) dual[row] *= reduced.rows[row].empty() ? 0 : 1;
    sdp::ReducedPoint point = reduced.to_user({dual, dense::gaussian(reduced.order(), 2, random_)});
    const sdp::ReducedPoint again = reduced.from_user(point);
    EXPECT_LE((again.dual - dual).norm(), 1e-12);
    for (Index row = 0; row < point.dual.size(); ++row)
      EXPECT_TRUE(problem.rows[row].sense != Sense::at_least || point.dual[row] <= 0);
    point.factor.topRows(8).rowwise() -= point.factor.topRows(8).colwise().mean().eval();
    // With the slacks at 0, the two Lagrangians have the same terms.
    if (point.factor.rows() > 8) point.factor.bottomRows(2).setZero();
    const sdp::Image image = sdp::LinearMap(reduced).image(reduced.from_user(point).factor);
    EXPECT_NEAR((image.objective + dual.dot(reduced.rhs - image.rows)) * reduced.value_scale(),
                lagrangian(problem, point), 1e-7);
  }
}

TEST_P(Presolve, TheLastReductionHasWorkOnSomeOfTheseProblems) {
  int changed = 0;
  for (int trial = 0; trial < 40; ++trial) {
    const Problem problem = trial < 4   ? disguised_cycle(true, random_)
                            : trial < 8 ? in_units(lyapunov_chain(5), 1e6, random_)
                                        : reducible(random_).problem;
    const sdp::Reduced before = reduce(problem, GetParam() - 1);
    const sdp::Reduced after = reduce(problem);
    changed += after.trail.size() > before.trail.size() || after.trace.value != before.trace.value ? 1 : 0;
  }
  EXPECT_GT(changed, 0);
}

INSTANTIATE_TEST_SUITE_P(EachReduction, Presolve, testing::Range<std::size_t>(1, sdp::all_reductions().size() + 1));

}  // namespace
}  // namespace specbundle::test
