// The dual points of a run that may yet give its best bound. Estimates cannot tell which one does, so a run that stops
// short proves them, best first, until the rest cannot win. Running longer only adds points.
#pragma once

#include <vector>

#include "sdp/driver/dual_answer.hpp"

namespace specbundle::sdp {

class Shortlist {
 public:
  explicit Shortlist(DualFinisher& finisher) : finisher_(finisher) {}

  void offer(const Formulation& formulation, DualPoint point);
  /// The best of `incumbent` and the points. After a first bound it goes on only while has_time().
  DualAnswer prove_best(const Formulation& formulation, DualAnswer incumbent, const std::function<bool()>& has_time);

  std::vector<DualPoint> points;

 private:
  DualFinisher& finisher_;
};

}  // namespace specbundle::sdp
