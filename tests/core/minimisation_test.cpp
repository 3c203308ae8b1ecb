#include "nonsmooth_problems.hpp"
#include "support.hpp"

namespace specbundle::test {
namespace {

TEST(Minimise, TheBundleMethodsReachThePublishedOptima) {
  for (const bench::TestFunction& function : bench::test_functions()) {
    for (const Method method : {Method::proximal_projection, Method::level, Method::relaxation, Method::vu}) {
      SCOPED_TRACE(function.name + " by " + std::to_string(static_cast<int>(method)));
      MinimiseOptions options{.method = method, .tolerance = 3e-7, .max_calls = 300};
      if (method == Method::relaxation) options.target = function.optimum;
      const Minimum found = minimise(function.exact(), function.start, options);
      EXPECT_EQ(name(found.outcome), options.target ? "target_reached" : "optimal");
      EXPECT_NEAR(function.at(found.point).value, function.optimum, 1e-6);
    }
  }
}

TEST(Minimise, VuMatchesTheCallsOfItsPaperUnderItsNoise) {
  constexpr std::array kCalls = {34, 32, 43, 33, 44};
  const std::vector<bench::TestFunction> functions = bench::test_functions();
  for (std::size_t k = 0; k < kCalls.size(); ++k) {
    for (std::uint64_t seed = 1; seed <= 5; ++seed) {
      const Minimum found =
          minimise(bench::noisy(functions[k], seed), functions[k].start, {.method = Method::vu, .tolerance = 7e-11});
      EXPECT_LE(found.calls, kCalls[k]) << functions[k].name;
      EXPECT_NEAR(functions[k].at(found.point).value, functions[k].optimum, 2e-10) << functions[k].name;
    }
  }
}

TEST(Minimise, AFaultyOracleGetsAMessageAndLeavesTheBestPoint) {
  const bench::TestFunction function = bench::maxquad();
  const std::vector<std::pair<std::function<void(Answer&)>, std::string>> faults = {
      {[](Answer&) { throw std::runtime_error("no licence"); }, "it threw: no licence"},
      {[](Answer& answer) { answer.value = std::nan(""); }, "its value is not a finite number"},
      {[](Answer& answer) { answer.subgradient[1] = kInfinity; }, "its subgradient is not finite"},
      {[](Answer& answer) { answer.subgradient = Vector::Zero(3); }, "its subgradient has 3 entries, not 10"},
      {[](Answer& answer) { answer.primal = Vector::Zero(2); }, "its primal vector has 2 entries, not 0"}};
  for (const auto& fault : faults) {
    for (const Method method : {Method::proximal_projection, Method::level, Method::polyak, Method::vu}) {
      int calls = 0;
      const Oracle oracle = [&](const Query& query) {
        Answer answer = function.at(query.point);
        if (++calls == 20) fault.first(answer);
        return answer;
      };
      const Minimum found = minimise(oracle, function.start, {.method = method, .target = -1});
      EXPECT_EQ(found.outcome, Outcome::oracle_failed);
      EXPECT_EQ(found.message, "oracle call 20: " + fault.second);
      EXPECT_EQ(found.value, function.at(found.point).value);
      EXPECT_LT(found.value, function.at(function.start).value);
    }
  }
}

TEST(Minimise, AnUnboundedFunctionIsReportedAsSuch) {
  const bench::TestFunction valley{"",
                                   {bench::separable(Vector::Zero(2), Vector{{-0.01, 1.0}}, 0),
                                    bench::separable(Vector::Zero(2), Vector{{-0.01, -2.0}}, 3)},
                                   Vector::Zero(2),
                                   0};
  for (const Method method : {Method::proximal_projection, Method::level, Method::vu}) {
    EXPECT_EQ(name(minimise(valley.exact(), valley.start, {.method = method}).outcome), "unbounded")
        << static_cast<int>(method);
  }
}

TEST(Minimise, LimitsEndTheRun) {
  const bench::TestFunction function = bench::cb2();
  const std::atomic<bool> cancel = true;
  EXPECT_EQ(minimise(function.exact(), function.start, {.max_calls = 3}).outcome, Outcome::call_limit);
  EXPECT_EQ(minimise(function.exact(), function.start, {.time_limit = 0}).outcome, Outcome::time_limit);
  EXPECT_EQ(minimise(function.exact(), function.start, {.cancel = &cancel}).outcome, Outcome::interrupted);
  EXPECT_EQ(minimise(function.exact(), function.start, {.target = 3}).outcome, Outcome::target_reached);
}

TEST(Minimise, BadArgumentsThrow) {
  const bench::TestFunction function = bench::cb2();
  EXPECT_THROW(minimise({}, function.start), std::invalid_argument);
  EXPECT_THROW(minimise(function.exact(), function.start, {.method = Method::polyak}), std::invalid_argument);
  EXPECT_THROW(minimise(function.exact(), function.start, {.method = Method::vu, .domain = Domain::nonnegative()}),
               std::invalid_argument);
}

}  // namespace
}  // namespace specbundle::test
