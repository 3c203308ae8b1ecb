#include "specbundle/nonsmooth.hpp"
#include "support.hpp"

namespace specbundle::test {
namespace {

/// The maximum of three random affine functions for each variable. It is 1 at `minimiser`, where one more piece is
/// active than there are free variables. Their slopes add up to zero, or to what the bounds in `domain` hold back.
struct AffineMaximum {
  Matrix slopes;
  Vector minimiser;
  Vector errors;
  Domain domain;

  AffineMaximum(Index size, Index at_bounds, Random& random)
      : slopes(dense::gaussian(size, 3 * size, random)),
        minimiser(dense::gaussian(size, 1, random) / 10),
        errors(dense::gaussian(3 * size, 1, random).cwiseAbs()) {
    const Index active = size - at_bounds + 1;
    errors.head(active).setZero();
    Vector mean = slopes.leftCols(active).rowwise().mean();
    mean.head(at_bounds).array() -= 0.1;
    slopes.leftCols(active).colwise() -= mean;
    Vector lower = -Vector::Ones(size);
    lower.head(at_bounds) = minimiser.head(at_bounds);
    if (at_bounds > 0) domain = Domain::box(lower, Vector::Ones(size));
  }

  Answer operator()(const Query& query) const {
    Index piece = 0;
    const Vector values = slopes.transpose() * (query.point - minimiser) - errors;
    const double value = 1 + values.maxCoeff(&piece);
    return {.value = value, .subgradient = slopes.col(piece), .upper_bound = value, .primal = slopes.col(piece)};
  }
};

TEST(AffineMaximum, DefaultSettingsReachAMinimumThatNeedsMoreThanAHundredCuts) {
  Random random(1);
  for (const Index at_bounds : {0, 20}) {
    const AffineMaximum function(140, at_bounds, random);
    for (const Method method : {Method::proximal_projection, Method::level, Method::relaxation}) {
      SCOPED_TRACE(testing::Message() << at_bounds << " at bounds, by " << static_cast<int>(method));
      MinimiseOptions options{.method = method, .domain = function.domain};
      if (method == Method::relaxation) options.target = 1;
      const Minimum found = minimise(function, Vector::Zero(140), options);
      EXPECT_EQ(name(found.outcome), options.target ? "target_reached" : "optimal");
      EXPECT_NEAR(found.value, 1, 2e-6);
      EXPECT_LT(found.calls, 2000);
    }
  }
}

TEST(AffineMaximum, RelaxationSoonFindsATargetBelowTheMinimumUnreachable) {
  Random random(2);
  for (int trial = 0; trial < 40; ++trial) {
    const Index size = trial < 2 ? 140 : pick(3, 30, random);
    const AffineMaximum function(size, trial % 2 * size / 2, random);
    for (const double target : {1 - 1e-5, 0.99, -10.0}) {
      const Minimum found = minimise(function, Vector::Zero(size),
                                     {.method = Method::relaxation, .domain = function.domain, .target = target});
      EXPECT_EQ(name(found.outcome), "target_unreachable") << trial << ", " << target;
      EXPECT_LT(found.calls, 10 * size);
    }
  }
}

TEST(AffineMaximum, ACancelInsideASubproblemLeavesAveragesThatBelongTogether) {
  Random random(3);
  const AffineMaximum function(10, 3, random);
  for (const Method method : {Method::proximal_projection, Method::level}) {
    for (const Index calls : {1, 2, 8}) {
      std::atomic<bool> cancel = false;
      Index made = 0;
      const Oracle oracle = [&](const Query& query) {
        cancel = ++made == calls;
        return function(query);
      };
      const Minimum found =
          minimise(oracle, Vector::Zero(10), {.method = method, .domain = function.domain, .cancel = &cancel});
      EXPECT_EQ(name(found.outcome), "interrupted");
      EXPECT_EQ(found.calls, calls);
      ASSERT_EQ(found.primal.size(), 10);
      EXPECT_GT(found.primal.norm(), 0);
      EXPECT_LE((found.primal - found.subgradient).norm(), 1e-12);
    }
  }
}

}  // namespace
}  // namespace specbundle::test
