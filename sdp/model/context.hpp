// What a model sees of the run that drives it. It may draw random numbers and count its work, and only reads the rest.
#pragma once

#include <functional>
#include <memory>

#include "base/stop_scope.hpp"
#include "sdp/linear/formulation.hpp"

namespace specbundle::sdp {

struct Effort {
  Index iterations = 0;
  Index descent_steps = 0;
  Index matvecs = 0;
  Index gradients = 0;
  /// A model of the nanoseconds spent. Choices depend on it and not on the clock, so that runs repeat.
  double work = 0;
  std::vector<Result::Step> steps = {};
};

/// The share of the allowed gap at which a proof is tried. The rest is the proof's margin.
inline constexpr double kGoalShare = 0.35;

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
  /// Reports a point from inside a long step.
  std::function<void(const Image&, double trace, const Vector& dual)> report = {};

  [[nodiscard]] const Reduced& problem() const { return formulation->problem; }
  [[nodiscard]] const LinearMap& map() const { return formulation->map; }
};

}  // namespace specbundle::sdp
