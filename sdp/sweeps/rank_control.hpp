// When the sweeps widen their factor, and by how much. Gaps and rises are in multiples of the goal.
#pragma once

#include <algorithm>
#include <cmath>

#include "base/rounded.hpp"
#include "specbundle/types.hpp"

namespace specbundle::sdp {

/// The gap falls about as the 1.5th power of the rank, and of the sweeps. This factor on either should close it.
inline double growth_to_close(double gap) { return std::max(1.25, std::pow(1.5 * std::max(gap, 0.0), 0.67)); }

class RankControl {
 public:
  struct Reading {
    double gap;
    double rise;  ///< of the later half of the sweeps
    double pull;  ///< <C,X> without the diagonal
    bool has_momentum;
  };

  /// After each round: the columns that are wanted, which are `rank` unless that holds the gap open.
  double wanted_rank(double rank, const Reading& now) {
    const double earlier = earlier_gap_;
    earlier_gap_ = now.gap;
    if (!holds_gap_open(now, earlier)) return rank;
    // At the optimum's own rank the gap drops to 0, and the smaller it is beside the pull, the nearer that rank is.
    const double near_optimum = kGrowthPerRootShare * std::sqrt(now.gap / now.pull);
    const double most = std::max(kSafeGrowth, std::min(near_optimum, kWidestLeap / rank));
    return rank * std::min(growth_to_close(now.gap), most);
  }

  void note_widening() {
    gap_when_narrower_ = earlier_gap_;
    earlier_gap_ = kInfinity;
    ++widenings_;
  }

  [[nodiscard]] Index widenings() const { return widenings_; }

 private:
  // While the rank suffices, the gap stays below this multiple of the rise.
  static constexpr double kRankLimited = 8;
  static constexpr double kSteadyRatio = 1.5;
  static constexpr double kGrowthPerRootShare = 180;
  // A widening by more than the first goes no further than the second, in columns.
  static constexpr double kSafeGrowth = 3;
  static constexpr double kWidestLeap = 224;

  /// A few vertices can also hold the gap open, most often in small cliques. Their gap jumps from round to round, and
  /// a widening does not halve it.
  [[nodiscard]] bool holds_gap_open(const Reading& now, double earlier) const {
    const bool steady = now.gap < kSteadyRatio * earlier && earlier < kSteadyRatio * now.gap;
    if (!steady && (now.has_momentum || widenings_ > 0)) return false;
    const double caution = now.gap > gap_when_narrower_ / 2 ? 8 : 1;
    return now.pull > 0 && now.gap > std::max({1.0, kFloatNoise * now.pull, caution * kRankLimited * now.rise});
  }

  double earlier_gap_ = kInfinity;
  double gap_when_narrower_ = kInfinity;
  Index widenings_ = 0;
};

}  // namespace specbundle::sdp
