// Between a model's objective and that of the standard form, which is maximised and has no constant.
#pragma once

#include <cmath>

#include "base/rounded.hpp"
#include "specbundle/model.hpp"

namespace specbundle::modelling {

class Orientation {
 public:
  Orientation(Goal goal, Rounded constant)
      : sign_(goal == Goal::maximise ? 1 : -1), shift_{sign_ * constant.value, constant.error} {}

  [[nodiscard]] double sign() const { return sign_; }
  [[nodiscard]] double own_value(double standard) const { return sign_ * (standard + shift_.value) + 0.0; }

  /// Rounded outwards, and by one more double, so that the shortest decimal is a bound too.
  [[nodiscard]] double own_bound(double standard) const {
    const bool is_exact = std::isinf(standard) || (shift_.value == 0 && shift_.error == 0);
    return sign_ * (is_exact ? standard : std::nextafter((Rounded{standard} + shift_).upper(), kInfinity)) + 0.0;
  }

  /// A standard bound of at most this gives an own bound that reaches the cutoff.
  [[nodiscard]] double standard_cutoff(double cutoff) const {
    if (shift_.value == 0 && shift_.error == 0) return sign_ * cutoff;
    const Rounded inner{std::nextafter(sign_ * cutoff, -kInfinity)};
    const Rounded difference = inner + Rounded{-shift_.value, shift_.error};
    return Rounded{difference.value, 4 * difference.error + 8 * kUnitRoundoff * std::abs(cutoff)}.lower();
  }

 private:
  double sign_;
  Rounded shift_;
};

}  // namespace specbundle::modelling
