// Solves independent problems in turn, and adds up their answers.
#pragma once

#include "pipeline/budget.hpp"

namespace specbundle::pipeline {

struct Parts {
  Index count = 0;
  /// Exact. It is added to the sum.
  double constant = 0;
  /// Solves a part, and keeps its point.
  std::function<Result(Index part, const Options&)> solve;
  /// The point of the whole problem, with this one for the part.
  std::function<Point(Index part, const Point&)> whole_with;
};

/// The result has the status, the bound, the objectives and the dual error, and no point. A ray of a part ends the
/// turn, and comes back as it is. The cutoff, the progress and the checkpoints speak of the sum.
Result solve_in_turn(const Parts& parts, Budget& budget, const Options& options);

}  // namespace specbundle::pipeline
