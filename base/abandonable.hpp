// A long call into LAPACK or CHOLMOD cannot look at a StopScope. So it runs on a thread of its own, which is left to
// finish alone if a stop comes. The end of the process waits for such threads, as they need the libraries.
#pragma once

#include <chrono>
#include <functional>
#include <memory>
#include <utility>

namespace specbundle {

/// How long a thread waits for others before it looks for a stop.
inline constexpr std::chrono::milliseconds kPollInterval(20);

namespace detail {
bool may_abandon(double seconds);
void run_on_own_thread(std::function<void()> work);
}  // namespace detail

/// Returns work(data), or throws Stopped. `work` must own all else that it uses. `seconds` is a rough guess of its
/// time: quick work runs on the calling thread and to its end, and slow work gets a copy of data that is not moved in.
template <typename Data, typename Work>
auto abandonably(double seconds, Data&& data, Work work) {
  if (!detail::may_abandon(seconds)) return work(std::forward<Data>(data));
  const auto result = std::make_shared<decltype(work(std::forward<Data>(data)))>();
  detail::run_on_own_thread(
      [result, work, own = std::forward<Data>(data)]() mutable { *result = work(std::move(own)); });
  return std::move(*result);
}

/// For a program that would rather end at once.
bool has_abandoned_work();

}  // namespace specbundle
