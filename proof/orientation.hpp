// Between a caller's objective and that of the standard form, which is maximised and has no constant.
#pragma once

#include "proof/bound.hpp"

namespace specbundle::proof {

class Orientation {
 public:
  /// Throws std::invalid_argument if the constant is out of range.
  Orientation(Goal goal, Rounded constant);

  [[nodiscard]] Goal goal() const { return goal_; }
  [[nodiscard]] double sign() const { return sign_of(goal_); }
  [[nodiscard]] double own_value(double standard) const { return sign() * (standard + shift_.value) + 0.0; }
  /// Rounded outwards, so that its shortest decimal is a bound too.
  [[nodiscard]] double own_bound(double standard) const;
  /// Turns the multipliers, the objectives, the bound and what is attained into the caller's. A ray has no constant.
  void restate(Result& standard, bool is_ray) const;
  /// For a solve of the standard form: the cutoff and the offset are restated, and so is the progress on its way back.
  [[nodiscard]] Options standard(Options own) const;

 private:
  [[nodiscard]] bool has_shift() const { return shift_.value != 0 || shift_.error != 0; }
  [[nodiscard]] double standard_cutoff(double cutoff) const;

  Goal goal_;
  Rounded shift_;
};

}  // namespace specbundle::proof
