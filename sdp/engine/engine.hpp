// An engine moves X and y towards the optimum of a reduced problem. It proves nothing, and never decides when to stop.
#pragma once

#include <memory>

#include "base/work.hpp"
#include "sdp/engine/spectral_oracle.hpp"

namespace specbundle::sdp {

/// How an engine's steps come, which tells the run how to treat them.
struct Pace {
  /// Steps without progress after which there is no hope. 0 when the engine's precision allows no more.
  Index patience;
  /// The share of the allowed gap from which a proof is worth more than another step.
  double ready_gap = kGoalShare;
  /// A failed proof costs so little that a tighter bound than the tolerance asks for is worth a try.
  bool proofs_are_cheap = true;
  /// A step may end above an earlier one. Otherwise a lower estimate from before was only a worse estimate.
  bool keeps_lowest = false;
  /// Beside a step it costs nothing to test for a ray, or to copy the point in case the next one is worse.
  bool steps_are_dear = false;
  /// A step solves the present rows afresh, so new rows are progress.
  bool starts_afresh = false;
  /// A step has its own measure of how far y's infeasibility biases the gap, and meets it.
  bool limits_dual_bias = false;
  /// X went on growing as its errors fell, as it does where the dual has no interior.
  bool escapes = false;
  /// While the rank keeps growing, the work of a typical solve at the present one. Else 0.
  double grown_work = 0;
};

class Engine {
 public:
  virtual ~Engine() = default;

  /// Before the first step. `stepsize` is as in Point.
  virtual void start(Vector centre, double stepsize) = 0;
  /// Moves X, asks the oracle about a new y, and hands that to Context::observe. Returns whether the centre moved.
  virtual bool step() = 0;
  /// The context has a new formulation, with other cuts or a perturbed C. `centre` is the old one in its terms.
  virtual void resume(Vector centre) = 0;

  [[nodiscard]] virtual Pace pace() const = 0;
  /// The y from which the next step starts.
  [[nodiscard]] virtual const Vector& centre() const = 0;
  /// As in Point.
  [[nodiscard]] virtual double stepsize() const { return 0; }
  /// R, from the last step.
  [[nodiscard]] virtual Factor factor() const = 0;
  /// One of the engine's factors without the columns that only serve the engine, if it has such.
  [[nodiscard]] virtual std::optional<Factor> trimmed(const Factor& /*factor*/) const { return {}; }
  /// Of X, which R R' matches unless its rank was capped.
  [[nodiscard]] virtual const Image& image() const = 0;
  [[nodiscard]] virtual double primal_trace() const = 0;
  [[nodiscard]] virtual Index rank() const = 0;
};

/// What the schedule knows of an engine before it runs.
struct EngineKind {
  const char* name;
  /// `start` may be empty.
  std::unique_ptr<Engine> (*make)(const Context& context, SpectralOracle& oracle, Factor&& start);
  /// Of a typical solve, in the units of Effort::work. Infinite where the engine does not apply, or does not fit in
  /// memory. An analysis that finds a cheaper way may take a part of `rivals`, the least work of the other engines.
  /// A last resort needs none.
  double (*work)(const Reduced& problem, const Options& options, double rivals) = nullptr;
  /// The share of a rival's work after which a forecast may end its trial.
  double shortest_trial = 0.3;
  /// Its answer is the same on any number of threads, so it can make do with those that the proof leaves free.
  bool shares_threads = false;
  bool uses_null_spaces = true;
  /// It takes over an earlier engine's point only if that is near the optimum.
  bool needs_near_start = false;
  /// It only converges more surely, so it cannot help an earlier engine that ran out of columns.
  bool needs_spare_columns = false;
};

template <typename Kind>
std::unique_ptr<Engine> make_engine(const Context& context, SpectralOracle& oracle, Factor&& start) {
  return std::make_unique<Kind>(context, oracle, std::move(start));
}

// Kiwiel's bundle method, with each of its three models, and the two engines beside it.
extern const EngineKind kBundleModel, kLowRankModel, kInteriorPointModel, kSweeps, kSplitting;
/// The interior-point model again, for problems on which doubles run out.
extern const EngineKind kPreciseModel;

}  // namespace specbundle::sdp
