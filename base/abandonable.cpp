#include "base/abandonable.hpp"

#include <algorithm>
#include <future>
#include <mutex>
#include <vector>

#include "base/arithmetic.hpp"
#include "base/blas_buffers.hpp"
#include "base/stop_scope.hpp"
#include "base/thread_scope.hpp"
#include "base/work.hpp"

namespace specbundle {
namespace {

/// The destructor of each future waits for its thread.
class AbandonedWork {
 public:
  void add(std::future<void> work) {
    const std::scoped_lock lock(mutex_);
    running_.push_back(std::move(work));
  }

  int count() {
    const std::scoped_lock lock(mutex_);
    std::erase_if(running_,
                  [](const auto& work) { return work.wait_for(0 * kPollInterval) == std::future_status::ready; });
    return static_cast<int>(running_.size());
  }

 private:
  std::mutex mutex_;
  std::vector<std::future<void>> running_;
};

AbandonedWork& abandoned_work() {
  static AbandonedWork work;
  return work;
}

}  // namespace

bool detail::may_abandon(double seconds) {
  if (seconds < 1e-9 * kLittleWork || !StopScope::can_stop()) return false;
  const int threads = ThreadScope::threads() + abandoned_work().count() + 1;
  return threads_with_blas_buffers(threads) == threads;
}

void detail::run_on_own_thread(std::function<void()> work) {
  StopScope::poll();
  // Where no thread can be had, the work is deferred, and get() does it.
  std::future<void> outcome =
      std::async(std::launch::async | std::launch::deferred, [work = std::move(work)]() mutable {
        const StandardArithmetic arithmetic;
        const ThreadScope threads(1);
        std::exchange(work, {})();  // This frees its data too.
      });
  while (outcome.wait_for(kPollInterval) == std::future_status::timeout) {
    if (!StopScope::is_due()) continue;
    abandoned_work().add(std::move(outcome));
    throw Stopped();
  }
  outcome.get();
}

bool has_abandoned_work() { return abandoned_work().count() > 0; }

}  // namespace specbundle
