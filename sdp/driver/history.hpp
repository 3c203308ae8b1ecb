// The dual points that a run has passed and may still need.
#pragma once

#include <vector>

#include "sdp/linear/formulation.hpp"

namespace specbundle::sdp {

class History {
 public:
  explicit History(const DualPoint& start = {}) : best_(start), latest_(start), shortlist_{start} {}

  /// A point that the oracle has evaluated. With `keeps_lowest`, best() changes only for a lower estimate.
  void record(const Formulation& formulation, DualPoint point, bool keeps_lowest, const Image& image);
  /// A point that may give the run's best bound. Estimates cannot tell which one does, so all stay that might.
  void offer(const Formulation& formulation, DualPoint point);
  /// The same where the upper estimates cannot be trusted. The list then grows until keep_only() empties it.
  void append(DualPoint point) { shortlist_.push_back(std::move(point)); }
  [[nodiscard]] bool is_full() const { return std::ssize(shortlist_) > kLongest; }
  void keep_only(DualPoint point) { shortlist_ = {std::move(point)}; }
  /// After a failed proof, which shows that the estimates of best() were wrong.
  void distrust_best();
  /// All that must be carried over when the rows change.
  std::vector<Vector*> duals();

  [[nodiscard]] const DualPoint& best() const { return best_; }
  [[nodiscard]] const DualPoint& latest() const { return latest_; }
  [[nodiscard]] const std::vector<DualPoint>& shortlist() const { return shortlist_; }

 private:
  static constexpr Index kLongest = 8;  // Seldom more than three points have estimates that overlap.

  DualPoint best_, latest_;
  bool best_is_doubtful_ = true;
  std::vector<DualPoint> shortlist_;
};

}  // namespace specbundle::sdp
