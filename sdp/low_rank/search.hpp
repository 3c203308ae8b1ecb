// Chooses the model's subspace by maximising the proximal subproblem's dual over X = R R' with L-BFGS.
#pragma once

#include "sdp/linear/linear_map.hpp"

namespace specbundle::sdp {

struct SearchRequest {
  const Vector& centre;
  double stepsize;
  /// Stop when the residual is below both `reduction` times its first value and `residual`, or after `max_steps`.
  double reduction = 0.1;
  double residual = kInfinity;
  Index min_steps = 0;
  Index max_steps = 300;
  bool single_precision = false;
};

struct SearchOutcome {
  /// The trial point: u, and on unit rows their multipliers.
  Vector dual;
  /// |S R - level R| / |R|, at the start and at the end.
  double first_residual = 0;
  double residual = 0;
  double lowest_residual = 0;
  /// The eigenvalue of S to which the columns of R tend.
  double level = 0;
  /// See FactorObjective::curvature.
  Vector curvature;
  Index gradients = 0;
  /// Rounding errors ended the search.
  bool stuck = false;
};

/// Improves `factor` in place, on the set where the unit rows, or else the trace constraint, hold, and R is
/// orthogonal to the null spaces. Where these are
/// inequalities, the search uses one more column for their slack.
SearchOutcome search(const LinearMap& map, const SearchRequest& request, Factor& factor);

}  // namespace specbundle::sdp
