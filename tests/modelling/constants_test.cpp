// A constant, a sense or a scale must not change what "optimal" means.
#include <gmpxx.h>

#include "specbundle/conic.hpp"
#include "support.hpp"

namespace specbundle::test {
namespace {

/// X and Z are complementary, the trace is fixed, and all numbers are small integers times powers of two.
struct Exact {
  explicit Exact(Random& random) : order(pick(3, 10, random)), sign(2 * pick(0, 1, random) - 1) {
    const auto whole = [&](Index height, Index width) {
      return Matrix(Matrix::NullaryExpr(height, width, [&] { return real(pick(-2, 2, random)); }));
    };
    const auto power = [&](int most) { return std::ldexp(1.0, pick(-most, most, random)); };
    Matrix inside(order, 1), outside(order, order - 1);
    inside << 1, whole(order - 1, 1);
    outside << -inside.bottomRows(order - 1).transpose(), Matrix::Identity(order - 1, order - 1);
    const Matrix solution = power(20) * inside * inside.transpose();
    cost = -outside * outside.transpose();
    for (Index k = 0; k < order; ++k) {
      const Matrix half = k == 0 ? Matrix(Matrix::Identity(order, order)) : whole(order, order);
      cost += pick(-5, 5, random) * (half + half.transpose());
      rows.emplace_back(power(8) * (half + half.transpose()));
      rhs.push_back(rows.back().cwiseProduct(solution).sum());
    }
    cost *= sign * power(20);
    const double value = cost.cwiseProduct(solution).sum();
    constant = std::array{0.0, -value, 1 - value, 0.1 - 1.0001 * value, 1e15, -3e9}[pick(0, 5, random)];
    optimum = mpq_class(value) + constant;
  }

  /// Returns 1 for an optimal result. `direction` is -1 if it is for minus the objective.
  int check(const Result& result, int direction = 1) const {  // NOLINT(modernize-use-nodiscard)
    EXPECT_TRUE(std::isinf(result.bound) || sign * (direction * result.bound - optimum) >= 0);
    if (result.status != Status::optimal) return 0;
    EXPECT_LE(mpq_class(abs(direction * result.primal_objective - optimum)), mpq_class(1e-6 * (1 + 2 * abs(optimum))));
    return 1;
  }

  Index order;
  int sign;  // 1 to maximise
  Matrix cost;
  double constant = 0;
  std::vector<Matrix> rows;
  std::vector<double> rhs;
  mpq_class optimum;
};

Model model_with_constant(const Exact& exact) {
  Model model{{{Cone::semidefinite, exact.order}},
              exact.sign > 0 ? Goal::maximise : Goal::minimise,
              {from_eigen(exact.cost)},
              exact.constant};
  for (std::size_t k = 0; k < exact.rows.size(); ++k)
    model.rows.push_back({{from_eigen(exact.rows[k])}, Sense::equal, exact.rhs[k]});
  return model;
}

/// Its x is the upper triangle of X.
ConicProgram program_with_constant(const Exact& exact) {
  const auto order = static_cast<int>(exact.order);
  ConicProgram program{.cost = Vector(order * (order + 1) / 2),
                       .constant = -exact.sign * exact.constant,
                       .rhs = Vector::Zero(order + order * order),
                       .equalities = order,
                       .semidefinite = {order}};
  program.rhs.head(order) = Vector::Map(exact.rhs.data(), order);
  for (int col = 0, next = 0; col < order; ++col) {
    for (int row = 0; row <= col; ++row, ++next) {
      const double times = row == col ? 1 : 2;
      program.cost[next] = -exact.sign * times * exact.cost(row, col);
      for (int k = 0; k < order; ++k) program.matrix.push_back({k, next, times * exact.rows[k](row, col)});
      program.matrix.push_back({order + row * order + col, next, -1});
      if (row != col) program.matrix.push_back({order + col * order + row, next, -1});
    }
  }
  return program;
}

TEST(Constants, OptimalIsWithinTheToleranceOfTheExactAnswerForAnyConstantSenseAndScale) {
  Random random(1);
  int optimal = 0;
  for (int trial = 0; trial < 60; ++trial) {
    SCOPED_TRACE(trial);
    const Exact exact(random);
    const Options options{.iteration_limit = 100};
    optimal += exact.check(solve_model(model_with_constant(exact), options));
    const ConicForm form = trial % 3 == 0 ? ConicForm::dual : ConicForm::automatic;
    optimal += exact.check(solve_conic(program_with_constant(exact), options, form), -exact.sign);
  }
  EXPECT_GT(optimal, 100);
}

TEST(Constants, ALeastAbsoluteFitToLargeReadingsIsAsGoodAsOneToTheirErrors) {
  // min sum t_i with t_i >= |x - m_i|. Of 41 evenly spaced readings the median is best.
  ConicProgram program{.cost = Vector::Ones(42), .rhs = Vector(82), .inequalities = 82};
  program.cost[41] = 0;
  for (int i = 0; i < 41; ++i) {
    for (const int side : {0, 1}) {
      program.matrix.insert(program.matrix.end(), {{2 * i + side, i, -1}, {2 * i + side, 41, 1.0 - 2 * side}});
      program.rhs[2 * i + side] = (1 - 2 * side) * (1e6 + i / 128.0);
    }
  }
  const ConicResult result = solve_conic(program);
  EXPECT_EQ(result.status, Status::optimal);
  EXPECT_NEAR(result.primal_objective, 20 * 21 / 128.0, 1e-5);
}

TEST(Constants, RowsWhoseRightHandSidesAreAllTinyAreNotMetByZero) {
  Model model{.variables = {{Cone::nonnegative, 1}}};
  model.rows = {{{{{{0, 0, 1}}}}, Sense::at_least, 2e-8}, {{{{{0, 0, 1}}}}, Sense::at_most, 1e-8}};
  EXPECT_EQ(solve_model(model).status, Status::primal_infeasible);
}

}  // namespace
}  // namespace specbundle::test
