#include "base/parallel.hpp"

#include "base/thread_scope.hpp"
#include "support.hpp"

namespace specbundle::test {
namespace {

TEST(Parallel, PiecesCoverTheRangeOnceAndTheirSumIsTheSameOnAnyThreads) {
  Random random(1);
  for (int trial = 0; trial < 30; ++trial) {
    const int size = pick(0, 500, random);
    const int piece = pick(1, 60, random);
    const Vector terms = dense::gaussian(size, 1, random);
    std::vector<int> visits(size);
    const auto sum_on = [&](int count) {
      const ThreadScope threads(count);
      return parallel::sum_pieces(size, piece, [&](Index first, Index end) {
        for (Index k = first; k < end; ++k) ++visits[k];
        return terms.segment(first, end - first).sum();
      });
    };
    const double alone = sum_on(1);
    EXPECT_NEAR(alone, terms.sum(), 1e-12);
    EXPECT_EQ(sum_on(2), alone);
    EXPECT_THAT(visits, testing::Each(2));
  }
}

TEST(Parallel, AnExceptionOnAnotherThreadReachesTheCaller) {
  const ThreadScope threads(2);
  const auto run_out_of_memory = [](Index k) {
    if (k % 7 == 3) throw std::bad_alloc();
  };
  EXPECT_THROW(parallel::for_each(100, run_out_of_memory), std::bad_alloc);
}

TEST(Parallel, TheQuotaIsTheLeastOfOurControlGroupAndThoseAboveIt) {
  const Scratch root;
  EXPECT_EQ(processor_quota(root.path()), kInfinity);
  for (const char* folder : {"proc/self", "sys/fs/cgroup/batch/job", "sys/fs/cgroup/cpu"})
    std::filesystem::create_directories(root.path(folder));
  root.put("proc/self/cgroup", "0::/batch/job\n");
  root.put("sys/fs/cgroup/batch/job/cpu.max", "max 100000\n");
  EXPECT_EQ(processor_quota(root.path()), kInfinity);
  root.put("sys/fs/cgroup/batch/cpu.max", "250000 100000\n");
  EXPECT_EQ(processor_quota(root.path()), 2.5);
  root.put("sys/fs/cgroup/cpu/cpu.cfs_quota_us", "50000\n");
  root.put("sys/fs/cgroup/cpu/cpu.cfs_period_us", "100000\n");
  EXPECT_EQ(processor_quota(root.path()), 0.5);
}

}  // namespace
}  // namespace specbundle::test
