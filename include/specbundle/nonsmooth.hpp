// Minimising a convex function that is given by an oracle, such as the dual of a Lagrangian relaxation.
#pragma once

#include <atomic>
#include <exception>
#include <optional>
#include <string>
#include <string_view>

#include "specbundle/oracle.hpp"

namespace specbundle {

/// docs/lagrangian.md says which to pick.
enum class Method {
  proximal_projection,  ///< Kiwiel's bundle method. Any domain, inexact oracles, many variables.
  level,               ///< Knobloch's. The only one that accepts Answer::outside_domain. Up to a few hundred variables.
  polyak,              ///< Steps towards MinimiseOptions::target along the subgradient,
  modified_direction,  ///< along its best combination with the last direction,
  relaxation,          ///< or along the best combination of the whole bundle.
  vu,                  ///< Newton steps where f is smooth. Needs Answer::hessian and a free domain.
};

/// Why a run ended.
enum class Outcome {
  optimal,
  target_reached,
  target_unreachable,  ///< The minimum lies above the target.
  unbounded,           ///< A value fell below MinimiseOptions::unbounded_below. For a dual, the primal is infeasible.
  infeasible,          ///< The oracle's cuts leave no point where f is finite.
  call_limit,
  time_limit,
  interrupted,
  stalled,
  oracle_failed,  ///< The result's `message` says how.
};

SPECBUNDLE_API std::string_view name(Outcome outcome);  ///< As the enumerator is spelt.

/// The method, the domain, and when to stop.
struct MinimiseOptions {
  Method method = Method::proximal_projection;
  Domain domain = {};
  /// For the error in f, relative to 1 + |f|.
  double tolerance = 1e-6;
  /// Stop on reaching this value, within the tolerance. The three relaxation steps need it, and aim at it.
  std::optional<double> target = {};
  double unbounded_below = -1e20;
  Index max_calls = 10000;
  /// In seconds. It and `cancel` are noticed inside the subproblems too, but your oracle is never interrupted.
  double time_limit = kInfinity;
  /// The most linearisations kept, at least 2. Beyond 100 the bundle grows only as far as its subproblems use them. A
  /// lower limit saves memory and may cost many calls. The level method allows at least four for each variable.
  Index bundle_size = 10000;
  /// Set it from any thread to end the run with Outcome::interrupted.
  const std::atomic<bool>* cancel = nullptr;
};

/// Whatever the outcome, this holds the best point found.
struct Minimum {
  Outcome outcome = Outcome::stalled;
  Vector point;
  /// The oracle's two estimates of f(point). For a Lagrangian dual, `upper_bound` is the bound on the primal problem.
  double value = kInfinity;
  double upper_bound = kInfinity;
  /// Averages of Answer::primal and Answer::subgradient, with the same weights, from the proximal-projection and level
  /// methods. For a Lagrangian dual they are a solution of the convexified primal problem and its slacks.
  Vector primal;
  Vector subgradient;
  Index calls = 0;
  double seconds = 0;
  std::string message;
  /// What the oracle threw, if it did.
  std::exception_ptr exception;
};

/// Bad arguments throw std::invalid_argument. A fault of the oracle does not throw: see Outcome::oracle_failed.
SPECBUNDLE_API Minimum minimise(const Oracle& oracle, const Vector& start, const MinimiseOptions& options = {});

}  // namespace specbundle
