// What the models, the oracle and the driver share during one solve.
#pragma once

#include <functional>
#include <memory>
#include <optional>

#include "base/stop_scope.hpp"
#include "sdp/linear/linear_map.hpp"
#include "sdp/linear/tolerances.hpp"
#include "specbundle/options.hpp"

namespace specbundle::sdp {

/// The reduced problem and what is derived from it. Rebuilt when cuts come or go.
struct Formulation {
  Formulation(const Problem& user, Reduced reduced, double tolerance, double largest_cost)
      : problem(std::move(reduced)), map(problem), tolerances(user, problem, tolerance, largest_cost) {}
  Formulation(const Formulation&) = delete;
  Formulation& operator=(const Formulation&) = delete;

  Reduced problem;
  LinearMap map;
  Tolerances tolerances;
};

struct Effort {
  Index iterations = 0;
  Index descent_steps = 0;
  Index matvecs = 0;
  Index gradients = 0;
  /// A model of the nanoseconds spent. Choices depend on it and not on the clock, so that runs repeat.
  double work = 0;
};

/// The share of the allowed gap at which a proof is tried. The rest is the proof's margin.
inline constexpr double kGoalShare = 0.35;
/// The same where iterations are dear: up to here, the smaller margin costs less than a further round would.
inline constexpr double kLateGoalShare = 0.65;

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

struct Workspace {
  const Options& options;
  Random& random;
  Effort& effort;
  /// How many threads may run now. One can be busy with the proof's analysis.
  std::function<int()> free_threads;
  /// Reports a point from inside a long step.
  std::function<void(const Image&, double trace, const Vector& dual)> report;
  std::unique_ptr<Formulation> formulation = {};
  Standing standing = {};

  [[nodiscard]] Reduced& problem() const { return formulation->problem; }
  [[nodiscard]] const LinearMap& map() const { return formulation->map; }
  [[nodiscard]] const Tolerances& tolerances() const { return formulation->tolerances; }
};

}  // namespace specbundle::sdp
