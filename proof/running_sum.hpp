// Adds up the answers to independent problems that are solved in turn, and shares the limits of one solve among them.
#pragma once

#include "base/stopwatch.hpp"
#include "specbundle/options.hpp"

namespace specbundle::proof {

class RunningSum {
 public:
  /// Of `count` answers and the exact `constant`.
  RunningSum(Options options, Index count, double constant = 0);

  /// Only the last solve gets the cutoff, and all the time that is left. Progress speaks of the sum so far.
  [[nodiscard]] Options next_options() const;
  void add(const Result& part);
  /// Has the status, the bound, the objectives and the counts, and no point.
  [[nodiscard]] Result total() const;

 private:
  Options options_;
  Index count_;
  Index added_ = 0;
  Stopwatch stopwatch_;
  Result total_;
};

}  // namespace specbundle::proof
