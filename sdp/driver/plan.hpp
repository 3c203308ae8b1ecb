// Chooses between thin and whole blocks by estimated cost, in the units of Effort::work.
#pragma once

#include "sdp/presolve/reduced.hpp"
#include "specbundle/options.hpp"

namespace specbundle::sdp {

enum class ModelKind { swept, thin, whole };

struct Plan {
  /// Start with sweeps, and go on with the thin model only if they stall.
  bool swept = false;
  /// How much work the thin model gets before the whole one takes over. 0 skips it.
  double thin_work = kInfinity;
  bool whole = false;
  int thin_threads = 1;
  int whole_threads = 1;
};

Plan make_plan(const Reduced& problem, const Options& options);

}  // namespace specbundle::sdp
