#include "core/proximal_bundle.hpp"

#include "core/methods/polyhedral_model.hpp"
#include "nonsmooth_problems.hpp"
#include "support.hpp"

namespace specbundle::test {
namespace {

Answer distance_to(const Vector& target, const Vector& point) {
  const double value = (point - target).lpNorm<1>();
  return {.value = value, .subgradient = (point - target).cwiseSign(), .upper_bound = value};
}

TEST(ProximalBundle, AnOracleThatIsWrongOnPurposeFiresStep5AndLeavesAnEpsilonOptimalPoint) {
  constexpr double kEpsilon = 0.05;
  const bench::TestFunction function = bench::maxquad();
  Random random(1);
  const Oracle wrong = [&](const Query& query) {
    Answer answer = function.at(query.point);
    return Answer{.value = answer.value - uniform(0, kEpsilon, random), .subgradient = answer.subgradient};
  };
  core::PolyhedralModel model(50);
  core::ProximalBundle bundle(wrong, model, {}, function.start, {.stepsize = 1e-3});
  const auto is_small = [](const core::Proposal& proposal) { return proposal.direction.norm() <= 1e-7; };
  for (int step = 0; step < 1000 && bundle.iterate(is_small) != core::Step::stopped;) ++step;
  EXPECT_GT(bundle.corrections(), 0);
  EXPECT_LE(function.at(bundle.centre()).value, function.optimum + kEpsilon);

  const Minimum found = minimise(wrong, function.start);
  EXPECT_EQ(found.outcome, Outcome::optimal);
  EXPECT_LE(function.at(found.point).value, function.optimum + kEpsilon + 1e-5);
}

TEST(ProximalBundle, AggregationKeepsATinyBundleConvergent) {
  const Vector target = Vector::LinSpaced(6, -1, 2);
  for (const Index size : {2, 3, 5}) {
    const Minimum found = minimise([&](const Query& query) { return distance_to(target, query.point); },
                                   Vector::Zero(6), {.tolerance = 1e-3, .bundle_size = size});
    EXPECT_LE(found.value, 1e-2) << size;
  }
}

TEST(ProximalBundle, AnOracleThatStopsAtTheThresholdsDoesLessWorkForTheSameMinimum) {
  const bench::TestFunction function = bench::maxquad();
  Index pieces = 0;
  const Oracle lazy = [&](const Query& query) {
    for (const bench::Piece& piece : function.pieces) {
      ++pieces;
      if (Answer answer = piece(query.point); answer.value > query.null_above) return answer;
    }
    return function.at(query.point);
  };
  const Minimum found = minimise(lazy, function.start);
  EXPECT_NEAR(found.upper_bound, function.optimum, 2e-6);
  EXPECT_LT(pieces, 0.9 * 5 * real(found.calls));
}

// max c'x over the unit cube with one inequality and one equality, both priced.
TEST(ProximalBundle, RecoversThePrimalSolutionOfALinearProgram) {
  const Vector cost{{3, 2, 1}};
  const Matrix rows{{2, 1, 0}, {1, 1, 1}};
  const Vector rhs{{2, 1.75}};
  const Oracle oracle = [&](const Query& query) {
    const Vector reduced = cost - rows.transpose() * query.point;
    const Vector x = (reduced.array() > 0).cast<double>();
    return Answer{.value = reduced.dot(x) + rhs.dot(query.point), .subgradient = rhs - rows * x, .primal = x};
  };
  for (const Method method : {Method::proximal_projection, Method::level}) {
    const Minimum found =
        minimise(oracle, Vector::Zero(2),
                 {.method = method, .domain = Domain::box(Vector{{0, -kInfinity}}, Vector::Constant(2, kInfinity))});
    EXPECT_NEAR(found.value, 3.75, 1e-5);
    EXPECT_NEAR(cost.dot(found.primal), 3.75, 1e-4);
    EXPECT_LE(rows.row(0).dot(found.primal), 2 + 1e-5);
    EXPECT_NEAR(rows.row(1).dot(found.primal), 1.75, 1e-5);
  }
}

TEST(Domains, EveryKindServesEveryMethodThatTakesOne) {
  const Vector target{{2, -1, 0.5}};
  const Domain ball([](const Vector& point) -> Vector { return point / std::max(1.0, 2 * point.norm()); });
  const std::vector<std::pair<Domain, double>> cases = {{Domain(), 0},
                                                        {Domain::nonnegative(), 1},
                                                        {Domain::box(Vector::Constant(3, -0.5), Vector::Ones(3)), 1.5},
                                                        {Domain::simplex(), 2.5},
                                                        {ball, 3.5 - std::sqrt(0.75)}};
  for (const auto& [domain, optimum] : cases) {
    for (const Method method : {Method::proximal_projection, Method::level, Method::relaxation}) {
      SCOPED_TRACE(testing::Message() << optimum << " by " << static_cast<int>(method));
      MinimiseOptions options{.method = method, .domain = domain};
      if (method > Method::level) options.target = optimum;
      const Minimum found = minimise([&](const Query& query) { return distance_to(target, query.point); },
                                     Vector::Constant(3, -3), options);
      EXPECT_EQ(name(found.outcome), options.target ? "target_reached" : "optimal");
      EXPECT_NEAR(found.value, optimum, 1e-5);
      EXPECT_LE((domain.project(found.point) - found.point).norm(), 1e-12);
    }
  }
}

TEST(Domains, TheModifiedDirectionSurvivesProjections) {
  const Oracle oracle = [](const Query& query) { return distance_to(Vector{{2, -1, 0.5}}, query.point); };
  const Minimum found = minimise(oracle, Vector::Constant(3, -3),
                                 {.method = Method::modified_direction, .domain = Domain::nonnegative(), .target = 1});
  EXPECT_EQ(found.outcome, Outcome::target_reached);
  EXPECT_GE(found.point.minCoeff(), 0);
}

TEST(Domains, AFarPointIsProjectedOnTheSimplexItself) {
  EXPECT_EQ(Domain::simplex().project(Vector{{1e18, 1e18, 0}}), (Vector{{0.5, 0.5, 0}}));
}

TEST(Domains, BadOnesAreRefused) {
  EXPECT_THROW(Domain::box(Vector::Ones(2), Vector::Zero(2)), std::invalid_argument);
  EXPECT_THROW(Domain::simplex(0), std::invalid_argument);
  EXPECT_THROW(static_cast<void>(Domain::box(Vector::Zero(2), Vector::Ones(2)).project(Vector::Ones(3))),
               std::invalid_argument);
}

}  // namespace
}  // namespace specbundle::test
