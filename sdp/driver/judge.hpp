// Reads each iterate and says what is worth a try. It changes nothing but its own memory of the iterates before. Only
// proofs and measurements on the user's problem then say yes.
#pragma once

#include "sdp/driver/iterate.hpp"

namespace specbundle::sdp {

struct Verdict {
  bool may_be_optimal = false;
  /// C is perturbed, and y is close enough to leave the user's Z definite.
  bool may_be_inside = false;
  bool may_pass_cutoff = false;
  bool cannot_pass_cutoff = false;
  bool may_be_unbounded = false;
  bool may_be_infeasible = false;
  bool has_stalled = false;
};

class Judge {
 public:
  /// `distance` is the iterate's. `cutoff` is in the reduced objective. `has_new_rows` says that cuts came or went
  /// since the last iterate.
  Verdict read(const Iterate& iterate, const Distance& distance, double cutoff, bool has_new_rows);

 private:
  bool is_ready(const Iterate& iterate, const Distance& distance);
  bool has_fallen_far(const Iterate& iterate);
  [[nodiscard]] double lowest_optimum(const Iterate& iterate) const;

  Index iterations_ = 0;
  Index last_progress_ = 0;
  double progress_mark_ = kInfinity;
  double next_ray_test_ = -1e3;  // far below the optimum of a scaled problem
  bool was_near_ = false;
};

}  // namespace specbundle::sdp
