#include "sdp/presolve/presolve.hpp"

#include "sdp/linear/linear_map.hpp"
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
  // Nothing touches index 0. The pair (4, 5) is in one row only, so a half of it becomes that row's slack.
  const Problem problem{{-6},
                        {{{1, 1, 2}, {2, 2, -2}}},
                        {{{{{1, 1, 1}, {2, 2, -1}, {3, 3, 1}}}, Sense::equal, 1},
                         {{{{3, 3, 1}, {4, 4, 1}, {5, 5, -1}}}, Sense::equal, 1}}};
  const std::vector<std::array<int, 2>> halves = {{1, 2}, {4, 5}};
  sdp::Reduced reduced = sdp::presolve(problem, {.free_variables = halves});
  EXPECT_THAT(reduced.free_variables, testing::ElementsAre(testing::ElementsAre(0, 1)));
  reduced.perturb_objective(0.5);
  EXPECT_EQ(reduced.objective[0].value, -reduced.objective[1].value);
  EXPECT_EQ(reduced.objective[2].value, 0.5);
}

/// The parameter is how many reductions of the list apply, so each is tested on top of those before it.
class Presolve : public testing::TestWithParam<std::size_t> {
 protected:
  static sdp::Reduced reduce(const Problem& problem) {
    return sdp::presolve(problem, {.balance = true}, sdp::all_reductions().first(GetParam()));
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
    const Problem problem = reducible(random_).problem;
    const sdp::Reduced before = sdp::presolve(problem, {.balance = true}, sdp::all_reductions().first(GetParam() - 1));
    const sdp::Reduced after = reduce(problem);
    changed += after.trail.size() > before.trail.size() || after.trace.value != before.trace.value ? 1 : 0;
  }
  EXPECT_GT(changed, 0);
}

INSTANTIATE_TEST_SUITE_P(EachReduction, Presolve, testing::Range<std::size_t>(1, sdp::all_reductions().size() + 1));

}  // namespace
}  // namespace specbundle::test
