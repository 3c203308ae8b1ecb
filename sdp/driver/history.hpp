// The dual points that a run has passed and may still need.
#pragma once

#include <vector>

#include "sdp/linear/formulation.hpp"

namespace specbundle::sdp {

class History {
 public:
  explicit History(const DualPoint& start = {}) : best_(start), latest_(start), shortlist_{start} {}

  /// A point that the oracle has evaluated. With `keeps_lowest`, best() changes only for a lower estimate.
  void record(const Formulation& formulation, DualPoint point, bool keeps_lowest);
  /// A point that may give the run's best bound. Estimates cannot tell which one does, so all stay that might.
  void offer(const Formulation& formulation, DualPoint point);
  /// After a failed proof, which shows that the estimates of best() were wrong.
  void distrust_best();
  /// All that must be carried over when the rows change.
  std::vector<Vector*> duals();

  [[nodiscard]] const DualPoint& best() const { return best_; }
  [[nodiscard]] const DualPoint& latest() const { return latest_; }
  [[nodiscard]] const std::vector<DualPoint>& shortlist() const { return shortlist_; }

 private:
  DualPoint best_, latest_;
  bool best_is_doubtful_ = true;
  std::vector<DualPoint> shortlist_;
};

}  // namespace specbundle::sdp
