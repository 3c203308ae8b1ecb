// Programs of one variable, whose optima MPFR gives, and multipliers within a few roundings of the boundary.
#include <mpfr.h>

#include "proof/conic_prover.hpp"
#include "proof/dual_cones.hpp"
#include "support.hpp"

namespace specbundle::test {
namespace {

class Precise {
 public:
  Precise(double value) {
    mpfr_init2(&number_, 400), mpfr_set_d(&number_, value, MPFR_RNDN);
  }  // NOLINT(google-explicit-constructor)
  Precise(const Precise& other) : Precise(0.0) { mpfr_set(&number_, &other.number_, MPFR_RNDN); }
  Precise& operator=(const Precise&) = delete;
  ~Precise() { mpfr_clear(&number_); }

  [[nodiscard]] Precise of(int (*function)(mpfr_ptr, mpfr_srcptr, mpfr_rnd_t)) const {
    Precise result(0);
    function(&result.number_, &number_, MPFR_RNDN);
    return result;
  }
  [[nodiscard]] Precise with(int (*function)(mpfr_ptr, mpfr_srcptr, mpfr_srcptr, mpfr_rnd_t),
                             const Precise& other) const {
    Precise result(0);
    function(&result.number_, &number_, &other.number_, MPFR_RNDN);
    return result;
  }
  Precise operator*(const Precise& other) const { return with(mpfr_mul, other); }
  Precise operator+(const Precise& other) const { return with(mpfr_add, other); }
  [[nodiscard]] bool is_at_least(double value) const { return mpfr_cmp_d(&number_, value) >= 0; }

 private:
  __mpfr_struct number_ = {};
};

TEST(ConicProof, TheLogarithmEnclosesThatOfMpfr) {
  Random random(1);
  for (int trial = 0; trial < 3000; ++trial) {
    const double number = std::ldexp(uniform(0.5, 2, random), trial % 3 == 0 ? pick(-1070, 1020, random) : 0);
    const Rounded own = proof::logarithm(number);
    EXPECT_TRUE(Precise(number).of(mpfr_log).is_at_least(own.lower()) &&
                (Precise(number).of(mpfr_log) * -1).is_at_least(-own.upper()))
        << number;
    EXPECT_LE(own.error, 1e-14 * (1 + std::abs(own.value)));
  }
}

struct PlantedCone {
  ConicProgram program;
  Vector x, z;
  Precise optimum;
};

/// The variable is a third of the cone's element, so that no doubles meet the dual's equation.
PlantedCone planted_cone(int kind, Random& random) {
  const double a = uniform(-3, 3, random), b = uniform(0.1, 4, random), cost = uniform(0.5, 2, random), w = cost / 3;
  const Precise share = Precise(cost).with(mpfr_div, 3);
  ConicProgram program{Vector::Constant(1, cost)};
  if (kind == 0) {
    program = {program.cost, 0, {{2, 0, -3}}, Eigen::Vector3d(a, b, 0)};
    program.exponential = 1;
    return {program, Vector::Zero(1), w * Eigen::Vector3d(-std::exp(a / b), (a / b - 1) * std::exp(a / b), 1),
            share * b * Precise(a).with(mpfr_div, b).of(mpfr_exp)};
  }
  if (kind == 1) {
    const double exponent = uniform(0.05, 0.95, random), first = std::abs(a),
                 mean = std::pow(first, exponent) * std::pow(b, 1 - exponent);
    program = {program.cost, 0, {{2, 0, -3}}, Eigen::Vector3d(first, b, 0)};
    program.power = {exponent};
    return {program, Vector::Zero(1), w * Eigen::Vector3d(exponent * mean / first, (1 - exponent) * mean / b, 1),
            share * -1 * Precise(first).with(mpfr_pow, exponent) * Precise(b).with(mpfr_pow, Precise(1) + -exponent)};
  }
  if (kind == 2) {
    program = {program.cost, 0, {{0, 0, -3}}, Eigen::Vector3d(0, a, b), 0, 0, {3}};
    return {program, Vector::Zero(1), w * Eigen::Vector3d(1, -a / std::hypot(a, b), -b / std::hypot(a, b)),
            share * Precise(a).with(mpfr_hypot, b)};
  }
  if (kind == 3) {
    program = {program.cost, 0, {{0, 0, -3}}, Eigen::Vector4d(0, a, a, b), 0, 0, {}, {2}};
    return {program, Vector::Zero(1), w * Eigen::Vector4d(1, -a / b, -a / b, a * a / (b * b)),
            (share * a * a).with(mpfr_div, b)};
  }
  program.quadratic = {{0, 0, b}};
  return {program, Vector::Constant(1, -cost / (2 * b)), Vector(), (Precise(-cost) * cost).with(mpfr_div, 4 * b)};
}

TEST(ConicProof, NoMultiplierProvesABoundBeyondTheOptimumAndManyProveATightOne) {
  Random random(2);
  std::array<int, 5> tight = {};
  for (int trial = 0; trial < 2500; ++trial) {
    SCOPED_TRACE(trial);
    PlantedCone planted = planted_cone(trial % 5, random);
    const double noise = std::pow(10, -pick(9, 17, random));
    for (Vector* part : {&planted.x, &planted.z}) {
      for (double& value : *part) value *= 1 + noise * uniform(-1, 1, random);
    }
    const double bound = -proof::ConicProver(planted.program).prove(planted.x, planted.z).value();
    EXPECT_TRUE(planted.optimum.is_at_least(bound));
    tight.at(trial % 5) +=
        planted.optimum.is_at_least(bound + 1e-6 * (1 + std::abs(bound))) || std::isinf(bound) ? 0 : 1;
  }
  EXPECT_THAT(tight, testing::Each(testing::Gt(50)));
}

TEST(ConicProof, ColumnsThatAreNearlyButNotExactlyTheSameProveNothing) {
  // min x + c y with x + y >= 1 is unbounded unless c is 1.
  for (const double cost : {1.0, std::nextafter(1.0, 2.0)}) {
    const ConicProgram program{Eigen::Vector2d(1, cost), 0, {{0, 0, -1}, {0, 1, -1}}, Vector::Constant(1, -1), 0, 1};
    Vector x = Vector::Zero(2), z = Vector::Constant(1, 1 + 1e-13);
    const proof::Bound bound = proof::ConicProver(program).prove(x, z);
    EXPECT_EQ(static_cast<bool>(bound), cost == 1);
    EXPECT_GE(bound.value(), -1);
  }
}

TEST(ConicProof, AnObjectiveThatIsConcaveByARoundingProvesNothing) {
  ConicProgram program{Vector::Zero(2)};
  program.quadratic = {{0, 0, 1}, {1, 1, 1}, {0, 1, std::nextafter(2.0, 3.0)}};
  Vector x = Vector::Zero(2), z;
  EXPECT_FALSE(proof::ConicProver(program).prove(x, z));
}

}  // namespace
}  // namespace specbundle::test
