// The threads that help one caller with its loops.
//
// The caller never waits for a helper to start, and helpers sleep when there is no work. So where other programs keep
// the cores busy, a loop takes about as long as it would alone.
#pragma once

#include <atomic>
#include <chrono>
#include <functional>
#include <thread>
#include <vector>

namespace specbundle {

class Team {
 public:
  explicit Team(int helpers);
  ~Team();
  Team(const Team&) = delete;
  Team& operator=(const Team&) = delete;

  /// Calls work(0), and work(k) on each helper k that arrives before that call ends. `work` must not throw.
  void run(const std::function<void(int)>& work);

 private:
  using Clock = std::chrono::steady_clock;
  static constexpr int kClosed = 1 << 30;

  void help(int seat);

  const std::function<void(int)>* work_ = nullptr;
  std::atomic<int> round_ = 0;
  std::atomic<int> inside_ = kClosed;  // the helpers at work, and whether more may join
  std::atomic<bool> is_dismissed_ = false;
  Clock::time_point alone_until_;
  Clock::duration credit_ = {};  // what the helpers have lately saved
  std::vector<std::jthread> helpers_;
};

}  // namespace specbundle
