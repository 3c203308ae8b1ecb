#include "sdp/sweeps/rank_control.hpp"

#include "support.hpp"

namespace specbundle::test {
namespace {

TEST(RankControl, LeavesTheRankWhileTheSweepsExplainTheGap) {
  sdp::RankControl control;
  EXPECT_EQ(control.wanted_rank(16, {.gap = 100, .rise = 50, .pull = 1e4}), 16);
  EXPECT_EQ(control.wanted_rank(16, {.gap = 0.9, .rise = 0, .pull = 1e4}), 16);
}

TEST(RankControl, LeapsFurtherTheLargerTheGapIsBesideThePull) {
  const double far = sdp::RankControl().wanted_rank(16, {.gap = 100, .rise = 1, .pull = 1e4});
  const double near = sdp::RankControl().wanted_rank(16, {.gap = 100, .rise = 1, .pull = 1e7});
  EXPECT_GT(near, 16);
  EXPECT_GT(far, 4 * near);
}

TEST(RankControl, AmongTrianglesOrAfterAWideningWaitsForASteadyGap) {
  for (const bool triangles : {false, true}) {
    sdp::RankControl control;
    if (!triangles) control.note_widening();
    for (const double gap : {40, 400, 100}) EXPECT_EQ(control.wanted_rank(32, {gap, 1, 1e6, triangles}), 32);
    EXPECT_GT(control.wanted_rank(32, {90, 1, 1e6, triangles}), 32);
  }
}

}  // namespace
}  // namespace specbundle::test
