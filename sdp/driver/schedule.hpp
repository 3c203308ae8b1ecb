// Chooses the models of a solve by estimated cost, in the units of Effort::work. Only this unit knows them by name.
#pragma once

#include "sdp/model/spectral_model.hpp"

namespace specbundle::sdp {

struct Stage {
  ModelMaker* make_model;
  /// The work that a later stage should need.
  double rival = kInfinity;
  int threads = 1;
  /// Its answer is the same on any number of threads, so it can make do with those that the proof leaves free.
  bool shares_threads = false;
  bool uses_null_spaces = true;
  /// The share of the rival's work after which a forecast may end the stage.
  double shortest_trial = 0.3;
  /// It takes over an earlier stage's point only if that has no larger error.
  double worst_start = kInfinity;
  /// It only converges more surely, so it cannot help an earlier stage that ran out of columns.
  bool needs_spare_columns = false;
};

/// Each stage runs only if the one before it has stalled or found no bound. There is at least one.
std::vector<Stage> make_schedule(const Reduced& problem, const Options& options);

/// Of its model.
const char* name_of(const Stage& stage);

/// A stage that is quick to set up, for a solve that must stop before it has begun.
Stage lightest_stage();

/// Whether R has all the columns that it may have.
inline bool is_capped(const Result& result, const Options& options) { return result.factor.cols() >= options.max_rank; }

/// Whether a stage that has spent and should still need this much work counts as stalled.
bool yields_to_rival(const Stage& stage, double spent, double remaining);

/// How much more work a stage may put into the bound of an answer that took this much.
double work_for_bound(const Stage& stage, double spent);

/// Whether an answer that lacks only its bound is worth the next stage, after this much work.
bool deserves_bound(const Result& result, const Stage& stage, double spent);

/// The better answer of a stage that stalled and of the next one, with the next one's status. An answer that lacked
/// only its bound gives way only to another optimal one, or to a proof of infeasibility.
Result better_of(Result stalled, Result next);

inline double largest(const Errors& errors) { return std::max({errors.primal, errors.dual, errors.gap}); }

}  // namespace specbundle::sdp
