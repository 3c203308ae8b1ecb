// Chooses between thin and whole blocks by estimated cost, in the units of Effort::work.
#pragma once

#include "sdp/presolve/reduced.hpp"
#include "specbundle/options.hpp"

namespace specbundle::sdp {

struct Plan {
  /// How much work the thin model gets before the whole one takes over. 0 skips it.
  double thin_work = kInfinity;
  bool whole = false;
  int thin_threads = 1;
  int whole_threads = 1;
};

Plan make_plan(const Reduced& problem, const Options& options);

}  // namespace specbundle::sdp
