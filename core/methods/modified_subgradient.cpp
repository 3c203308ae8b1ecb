// Burachik, Iusem and Melo, "An inexact modified subgradient algorithm for primal-dual problems via augmented
// Lagrangians": IMSg, with the stepsizes of IMSg-1 and IMSg-2.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "core/methods/minimisation.hpp"
#include "specbundle/nonconvex.hpp"

namespace specbundle {
namespace {

// alpha: the penalty rises by this share more than the multipliers move, which makes the dual values rise
// (Theorem 3.3).
constexpr double kExtraPenalty = 1;
// delta. The accuracy has to tend to zero, and halving takes it from 1 to the default tolerance in 27 calls.
constexpr double kAccuracyFactor = 0.5;

/// Step 1(a). Returns what is wrong with the answer, or nothing.
std::string ask(const AugmentedOracle& oracle, const AugmentedQuery& query, AugmentedAnswer& answer,
                std::exception_ptr& exception) {
  try {
    answer = oracle(query);
  } catch (...) {
    exception = std::current_exception();
    return core::current_failure();
  }
  if (answer.residual.size() != query.multipliers.size())
    return fmt::format("its residual has {} entries, not {}", answer.residual.size(), query.multipliers.size());
  return std::isfinite(answer.objective + answer.residual.squaredNorm()) ? ""
                                                                         : "its objective or residual is not finite";
}

}  // namespace

NonconvexResult solve_nonconvex(const AugmentedOracle& oracle, const Vector& multipliers,
                                const NonconvexOptions& options) {
  require(static_cast<bool>(oracle), "the oracle is empty");
  require(multipliers.allFinite(), "the multipliers must be finite");
  require(options.step > 0 && options.tolerance > 0, "the step and the tolerance must be positive");
  require(options.first_penalty >= 0 && options.first_accuracy >= 0,
          "the first penalty and accuracy must not be negative");
  NonconvexResult result{.multipliers = multipliers, .penalty = options.first_penalty};
  Vector dual = multipliers;
  double penalty = options.first_penalty;
  double accuracy = options.first_accuracy;
  for (Index call = 1; call <= options.max_calls; ++call, accuracy *= kAccuracyFactor) {
    AugmentedAnswer answer;
    if (const std::string fault = ask(oracle, {dual, penalty, accuracy}, answer, result.exception); !fault.empty()) {
      result.outcome = Outcome::oracle_failed;
      result.message = fmt::format("oracle call {}: {}", call, fault);
      break;
    }
    const double norm = answer.residual.norm();
    const double sigma = options.augmenting ? options.augmenting(answer.residual) : norm;
    require(sigma >= (1 - 1e-12) * norm && std::isfinite(sigma),
            "the augmenting function must be finite and at least the Euclidean norm");
    result.dual_values.push_back(answer.objective - dual.dot(answer.residual) + penalty * sigma);
    result.lower_bound = std::max(result.lower_bound, result.dual_values.back() - accuracy);
    result.answer = std::move(answer);
    result.multipliers = dual;
    result.penalty = penalty;
    if (norm <= options.tolerance) {  // Steps 1(b) and 1(c)
      if (accuracy > options.tolerance) continue;
      result.outcome = Outcome::optimal;
      break;
    }
    // Step 2. IMSg-1 allows [min(eta, |z|), max(beta, sigma)] for any eta < beta, and IMSg-2 up to beta / sigma.
    const double step = options.rule == SubgradientRule::imsg1 ? options.step : options.step / sigma;
    dual -= step * result.answer.residual;
    penalty += (1 + kExtraPenalty) * step * sigma;
  }
  return result;
}

}  // namespace specbundle
