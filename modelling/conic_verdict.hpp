// What a modelling language asks beyond solve_conic(): more digits where they are cheap, and whether a program with a
// ray of x is unbounded or has no feasible point at all.
#pragma once

#include "modelling/conic_analysis.hpp"

namespace specbundle::modelling {

struct ConicVerdict {
  ConicResult result;
  /// With Status::dual_infeasible: a feasible x was found too.
  bool is_feasible = false;
  /// With Status::stalled: see error_beyond_rounding().
  double stalled_error = kInfinity;
};

/// With `may_polish`, a small program is solved once more, to a far finer tolerance.
ConicVerdict settle_conic(const ConicProgram& program, const Options& options, ConicForm form, const Point& start,
                          bool may_polish, ConicAnalysis& analysis);

}  // namespace specbundle::modelling
