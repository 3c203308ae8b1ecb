// The inexact modified subgradient method for  min objective(x)  subject to  h(x) = 0,  where neither needs to be
// convex. It maximises the dual of the augmented Lagrangian  objective(x) - y'h(x) + c sigma(h(x)),  which leaves no
// gap.
#pragma once

#include "specbundle/nonsmooth.hpp"

namespace specbundle {

/// The dual point at which to minimise the augmented Lagrangian.
struct AugmentedQuery {
  const Vector& multipliers;  ///< y
  double penalty;             ///< c
  /// The answer's augmented Lagrangian may exceed the minimum by this much.
  double accuracy;
};

/// A point that minimises it, within the accuracy.
struct AugmentedAnswer {
  Vector point;
  double objective = 0;
  Vector residual;  ///< h(point)
};

using AugmentedOracle = std::function<AugmentedAnswer(const AugmentedQuery&)>;  ///< It must minimise globally.

/// How the multipliers and the penalty move after each answer.
enum class SubgradientRule {
  imsg1,  ///< Steps that shrink with the residual. The multipliers converge.
  imsg2,  ///< Steps that raise the penalty evenly. If the dual has a solution, it stops after finitely many.
};

/// For solve_nonconvex().
struct NonconvexOptions {
  SubgradientRule rule = SubgradientRule::imsg2;
  /// sigma, which must be 0 at 0 and at least the Euclidean norm. Empty stands for that norm.
  std::function<double(const Vector&)> augmenting = {};
  /// beta, in the units of the penalty. Larger steps need fewer calls and overshoot the penalty more.
  double step = 1;
  double first_penalty = 0;
  /// Asked of the first call. It halves with each one.
  double first_accuracy = 1;
  /// Absolute, for the objective and for the norm of the residual.
  double tolerance = 1e-8;
  Index max_calls = 10000;
};

/// Where solve_nonconvex() ended.
struct NonconvexResult {
  /// Outcome::optimal, call_limit or oracle_failed.
  Outcome outcome = Outcome::call_limit;
  /// The last answer, and the dual point at which it was given.
  AugmentedAnswer answer;
  Vector multipliers;
  double penalty = 0;
  /// No feasible point has a smaller objective, if the oracle was as accurate as it was asked to be.
  double lower_bound = -kInfinity;
  /// The augmented Lagrangian of each answer.
  std::vector<double> dual_values;
  std::string message;
  std::exception_ptr exception;
};

/// It starts from `multipliers`, which has one for each element of h.
SPECBUNDLE_API NonconvexResult solve_nonconvex(const AugmentedOracle& oracle, const Vector& multipliers,
                                               const NonconvexOptions& options = {});

}  // namespace specbundle
