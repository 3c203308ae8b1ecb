// The proximal subproblem for a large model, by accelerated projected gradients (Nesterov; Beck and Teboulle). For k
// columns a step costs k^2 for each index, where the Hessian of the interior-point method costs k^4 for each row. It
// also starts from the last solution, and takes the signs of the multipliers into account itself.
#pragma once

#include "sdp/qsdp/subspace_problem.hpp"

namespace specbundle::sdp {

struct GradientRequest {
  const Vector& centre;
  /// For each row.
  Vector stepsizes;
  /// Whether the solution will do, from the aggregate's value at its trial point and the model's excess over that.
  std::function<bool(double value, double excess)> is_enough;
  Index max_steps;
};

struct GradientOutcome {
  SubspaceSolution solution;
  Vector trial;
  Index steps;
  /// Of the objective, for a stepsize of 1. It is the next solve's first guess.
  double curvature;
};

/// `start` needs no image. `curvature` is that of an earlier outcome, or 0.
GradientOutcome solve_by_gradients(const LinearMap& map, const SubspaceModel& model, const GradientRequest& request,
                                   const SubspaceSolution& start, double curvature);

/// About the nanoseconds of one step.
double gradient_step_work(const LinearMap& map, const SubspaceModel& model);

}  // namespace specbundle::sdp
