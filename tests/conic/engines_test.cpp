#include <numbers>

#include "conic/cones/cone.hpp"
#include "proof/conic_layout.hpp"
#include "support.hpp"

namespace specbundle::test {
namespace {

std::unique_ptr<conic::Cone> cone_of(int kind, Index first) {
  return kind == 0   ? conic::exponential_cone(first)
         : kind == 1 ? conic::power_cone(first, 0.3)
                     : conic::second_order_cone(first, 3);
}

/// How far the point is from the inequality that defines that cone, or its dual.
double violation(int kind, const Vector& p, bool is_dual) {
  if (kind == 2) return p.tail(2).norm() - p[0];
  if (kind == 1)
    return std::abs(p[2]) - std::pow(std::max(p[0], 0.0) / (is_dual ? 0.3 : 1), 0.3) *
                                std::pow(std::max(p[1], 0.0) / (is_dual ? 0.7 : 1), 0.7);
  const Vector q = is_dual ? Vector(Eigen::Vector3d(p[0] - p[1], -p[0], p[2])) : p;
  return q[1] > 1e-9
             ? std::min(q[1] * std::exp(q[0] / q[1]) - q[2], q[0] - q[1] * std::log(std::max(q[2], 1e-300) / q[1]))
             : std::max({q[0], -q[1], -q[2]});
}

// By Moreau's theorem, that makes the first part the nearest point.
TEST(Cones, AProjectionSplitsAPointIntoOrthogonalPartsInTheConeAndItsPolar) {
  Random random(1);
  for (int trial = 0; trial < 900; ++trial) {
    const Vector point = dense::gaussian(3, 1, random);
    Vector nearest = point;
    cone_of(trial % 3, 0)->project(nearest, 1, {});
    Vector centre(3);
    cone_of(trial % 3, 0)->centre(centre);
    EXPECT_LE(violation(trial % 3, nearest + 1e-7 * centre, false), 0) << point.transpose();
    EXPECT_LE(violation(trial % 3, nearest - point + 1e-7 * centre, true), 0) << point.transpose();
    EXPECT_NEAR(nearest.dot(nearest - point), 0, 1e-7);
  }
}

/// With every kind of cone, around an optimal x, s and z that are chosen first. Returns the optimum too.
std::pair<ConicProgram, double> planted_program(bool is_quadratic, Random& random) {
  ConicProgram program{.equalities = 2,
                       .inequalities = 6,
                       .second_order = {3, 3},
                       .semidefinite = {4},
                       .exponential = 3,
                       .power = {0.3, 0.3}};
  constexpr int kVariables = 9, kRows = 2 + 6 + 6 + 16 + 9 + 6;
  const Vector point = dense::gaussian(kRows, 1, random), x = dense::gaussian(kVariables, 1, random);
  Vector s = point.cwiseMax(0);
  s.head(2).setZero();
  for (const proof::ConeRows& cone : proof::cones_of(program)) {
    if (cone.size != 3) continue;
    s.segment(cone.first, 3) = point.segment(cone.first, 3);
    cone_of(cone.kind == proof::ConeRows::Kind::exponential ? 0
            : cone.exponent > 0                             ? 1
                                                            : 2,
            cone.first)
        ->project(s, 1, {});
  }
  Vector z = s - point;
  const Matrix axes = random_orthogonal(4, random);
  Matrix::Map(&s[14], 4, 4) = axes.leftCols(2) * axes.leftCols(2).transpose();
  Matrix::Map(&z[14], 4, 4) = axes.rightCols(2) * axes.rightCols(2).transpose();
  const Matrix matrix = dense::gaussian(kRows, kVariables, random),
               root = dense::gaussian(kVariables, kVariables, random);
  const Matrix curvature = (is_quadratic ? 1 : 0) * root * root.transpose();
  for (int col = 0; col < kVariables; ++col) {
    for (int row = 0; row < kRows; ++row) program.matrix.push_back({row, col, matrix(row, col)});
    for (int row = 0; row < kVariables && is_quadratic; ++row)
      program.quadratic.push_back({row, col, curvature(row, col) / 2});
  }
  program.rhs = matrix * x + s;
  program.cost = -curvature * x - matrix.transpose() * z;
  return {program, x.dot(program.cost + curvature * x / 2)};
}

void expect_proves(const ConicResult& result, double optimum) {
  EXPECT_EQ(name(result.status), "optimal");
  EXPECT_NEAR(result.primal_objective, optimum, 1e-5 * (1 + std::abs(optimum)));
  EXPECT_LE(result.bound, optimum + 1e-9 * (1 + std::abs(optimum)));
  EXPECT_GE(result.bound, optimum - 1e-5 * (1 + std::abs(optimum)));
}

TEST(NativeCones, BothEnginesReachAndProveAPlantedOptimumOverEveryKindOfCone) {
  Random random(2);
  for (int trial = 0; trial < 24; ++trial) {
    SCOPED_TRACE(trial);
    const auto [program, optimum] = planted_program(trial % 2 == 0, random);
    const Options options{.model = trial % 4 < 2 ? BlockModel::interior_point : BlockModel::splitting};
    const ConicResult result = solve_conic(program, options);
    expect_proves(result, optimum);
    if (options.model == BlockModel::splitting) {
      EXPECT_LE(solve_conic(program, options, ConicForm::native, result.start).iterations, result.iterations);
    }
  }
}

TEST(NativeCones, LimitsAndACutoffEndASolveWithoutAFalseClaim) {
  Random random(3);
  const auto [program, optimum] = planted_program(false, random);
  for (const Index limit : {0, 1, 4}) {
    const ConicResult result = solve_conic(program, {.iteration_limit = limit});
    EXPECT_EQ(result.status, Status::iteration_limit);
    EXPECT_LE(result.bound, optimum);
  }
  const ConicResult cut_off = solve_conic(program, {.cutoff = optimum - 1});
  EXPECT_EQ(cut_off.status, Status::cutoff);
  EXPECT_TRUE(cut_off.bound >= optimum - 1 && cut_off.bound <= optimum);
}

// The variables are x and t, with t <= log x.
TEST(NativeCones, ALogarithmHasItsMaximumOrIsInfeasibleOrUnbounded) {
  const auto below = [](double most, double least_logarithm) {
    ConicProgram program{Eigen::Vector2d(0, -1), 0, {{0, 0, 1}, {1, 1, -1}, {2, 1, -1}, {4, 0, -1}},
                         Vector::Zero(5),        0, 2};
    program.rhs << most, -least_logarithm, 0, 1, 0;
    program.exponential = 1;
    return program;
  };
  expect_proves(solve_conic(below(2, -5)), -std::numbers::ln2);
  const ConicResult infeasible = solve_conic(below(2, 1));
  EXPECT_EQ(infeasible.status, Status::primal_infeasible);
  EXPECT_TRUE(infeasible.infeasibility_proved);
  EXPECT_NEAR(below(2, 1).rhs.dot(infeasible.dual), -1, 1e-9);
  ConicProgram unbounded = below(2, 1);
  unbounded.matrix[0].value = -1;
  unbounded.cost[0] = -1;
  const ConicResult ray = solve_conic(unbounded);
  EXPECT_EQ(ray.status, Status::dual_infeasible);
  EXPECT_EQ(ray.bound_kind, BoundKind::none);
}

// The variables are x <= 2, t <= log x and y >= |x|. Nothing limits y, so the multipliers of its cone must be 0.
TEST(NativeCones, AConeThatCanBeLoosenedAtNoCostDoesNotPreventTheBound) {
  ConicProgram program{Eigen::Vector3d(0, -1, 0), 0, {{0, 0, 1}, {1, 2, -1}, {2, 0, -1}, {3, 1, -1}, {5, 0, -1}}};
  program.rhs = Vector{{2, 0, 0, 0, 1, 0}};
  program.inequalities = program.exponential = 1;
  program.second_order = {2};
  expect_proves(solve_conic(program), -std::numbers::ln2);
}

TEST(NativeCones, AConcaveObjectiveAndAFormThatCannotStateTheProgramAreRefused) {
  ConicProgram program{Vector::Ones(2)};
  program.quadratic = {{0, 0, 1}, {1, 1, 1}, {0, 1, 3}};
  EXPECT_THAT([&] { solve_conic(program); }, ThrowsMessage<std::invalid_argument>(HasSubstr("not convex")));
  program.quadratic[2].value = 1;
  expect_proves(solve_conic(program), -1.0 / 3);
  EXPECT_THROW(solve_conic(program, {}, ConicForm::dual), std::invalid_argument);
}

}  // namespace
}  // namespace specbundle::test
