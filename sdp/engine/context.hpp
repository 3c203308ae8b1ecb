// What an engine sees of the run that drives it. It may draw random numbers and count its work, and only reads the
// rest.
#pragma once

#include <functional>
#include <memory>

#include "base/stop_scope.hpp"
#include "pipeline/budget.hpp"
#include "sdp/linear/formulation.hpp"

namespace specbundle::sdp {

/// The share of the allowed gap at which a proof is tried. The rest is the proof's margin.
inline constexpr double kGoalShare = 0.35;
/// Where steps are dear, a smaller margin costs less than another round.
inline constexpr double kLateGoalShare = 1 - kGoalShare;

/// How far the last iteration was from the end. Each error is a multiple of the one at which the solve may stop.
struct Standing {
  double primal = kInfinity;
  double gap = kInfinity;
  /// The part of the gap by which the top eigenvalue exceeds those of X's range.
  double eigenvalue = kInfinity;
  /// The gap at which the solve may stop, in the reduced objective.
  double goal = 1;
  /// The cutoff, in the reduced objective.
  double cutoff = -kInfinity;
  /// Proofs that failed although the estimates promised success.
  int failed_proofs = 0;
};

struct Context {
  const Options& options;
  Random& random;
  Effort& effort;
  std::unique_ptr<Formulation> formulation;
  Standing standing = {};
  /// How many threads may run now. One can be busy with the proof's analysis.
  std::function<int()> free_threads = {};
  /// Takes the y of a step, of which the oracle holds its estimates, and brings `standing` up to date.
  std::function<void(const Vector& dual)> observe = {};
  /// Raises a guessed trace that binds X. Returns the factor.
  std::function<double()> raise_trace = {};
  /// Reports a point from inside a long step.
  std::function<void(const Image&, double trace, const Vector& dual)> report = {};

  [[nodiscard]] const Reduced& problem() const { return formulation->problem; }
  [[nodiscard]] const LinearMap& map() const { return formulation->map; }
};

}  // namespace specbundle::sdp
