// Chooses the engines of a solve by their estimated work. Only this unit knows them by name.
#pragma once

#include "base/forecast.hpp"
#include "sdp/engine/engine.hpp"

namespace specbundle::sdp {

/// The work of each engine on one problem. It is infinite for one that must not run.
struct Costs {
  double sweeps = kInfinity;
  double low_rank = kInfinity;
  double splitting = kInfinity;
  double interior_point = kInfinity;
  /// Of an answer that is accurate too. The interior-point model's work can be predicted, and the others' cannot.
  double sure = interior_point;
  /// Of the interior-point model in double-double arithmetic.
  double precise = kInfinity;
};

struct Stage {
  const EngineKind* engine;
  double work = 0;
  /// The work that a later stage should need.
  double rival = kInfinity;
  /// The same, if X turns out to have a high rank.
  double high_rank_rival = kInfinity;

  /// Of those that it may have.
  [[nodiscard]] int threads(int most) const;
  /// Whether it counts as stalled. `grown_work` is as in Pace.
  [[nodiscard]] bool yields(const Forecast& forecast, double grown_work = 0) const;
  /// How much more work it may put into the bound of an answer that took this much. That may be none, if the dual
  /// seems to have no interior.
  [[nodiscard]] double work_for_bound(double spent, bool is_doubtful = false) const;
  /// Whether an answer that lacks only its bound is worth the next stage, after this much work.
  [[nodiscard]] bool leaves_bound_to_rival(double spent) const { return rival <= 2 * spent; }
};

/// Each stage runs only if the one before it has stalled or found no bound. There is at least one.
std::vector<Stage> make_schedule(const Costs& costs);
/// With the caller's choice of an engine, if there is one.
std::vector<Stage> make_schedule(const Reduced& problem, const Options& options);

inline bool asks_for_bundle_model(const Options& options) {
  return options.model == BlockModel::bundle || !options.refine;
}

/// One that is quick to set up.
inline const EngineKind& lightest_engine() { return kLowRankModel; }

}  // namespace specbundle::sdp
