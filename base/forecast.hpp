// Guesses the work that a run still needs, from the rate at which its error has fallen.
#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

#include "specbundle/types.hpp"

namespace specbundle {

class Forecast {
 public:
  /// `error` is a multiple of the one at which the run may stop.
  void record(double work, double error) {
    const double digits = std::log(std::clamp(error, 1.0, 1e300));
    if (marks_.empty() || digits < marks_.back().digits + std::log(kFarAbove)) last_near_ = work;
    marks_.push_back({work, marks_.empty() ? digits : std::min(digits, marks_.back().digits)});
  }

  [[nodiscard]] double spent() const { return marks_.empty() ? 0 : marks_.back().work; }

  /// Whether the error has stayed far above its lowest for the last half of the work.
  [[nodiscard]] bool diverges() const { return spent() > 2 * last_near_; }

  /// At the rate of the last two thirds of the work. The start says little about the rest.
  [[nodiscard]] double remaining() const {
    if (marks_.size() < 3) return 0;
    const Mark& now = marks_.back();
    const Mark& then = *std::min(std::ranges::lower_bound(marks_, now.work / 3, {}, &Mark::work), marks_.end() - 3);
    return then.digits > now.digits ? (now.work - then.work) * now.digits / (then.digits - now.digits) : kInfinity;
  }

 private:
  static constexpr double kFarAbove = 1e3;

  struct Mark {
    double work;
    double digits;  // the logarithm of the lowest error so far
  };

  std::vector<Mark> marks_;
  double last_near_ = 0;
};

}  // namespace specbundle
