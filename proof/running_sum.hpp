// Adds up the answers to independent problems that are solved in turn, and shares the limits of one solve among them.
#pragma once

#include "base/budget.hpp"

namespace specbundle::proof {

class RunningSum {
 public:
  /// Of `count` answers and the exact `constant`.
  RunningSum(Budget& budget, Options options, Index count, double constant = 0);

  /// Only the last solve gets the cutoff, and all the time that is left. Progress speaks of the sum so far.
  [[nodiscard]] Options next_options();
  /// Charges the budget too.
  void add(const Result& part);
  /// Has the status, the bound and the objectives, and no point or counts.
  [[nodiscard]] Result total() const;

 private:
  Budget& budget_;
  Options options_;
  Index count_;
  Index added_ = 0;
  Result total_;
};

}  // namespace specbundle::proof
