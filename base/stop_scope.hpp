// Lets long loops on the calling thread notice a time limit or a signal, however deep in a solve they run.
#pragma once

#include <functional>
#include <utility>

namespace specbundle {

/// Thrown by StopScope::poll().
struct Stopped {};

class StopScope {
 public:
  /// With an empty test, nothing stops inside this scope.
  explicit StopScope(std::function<bool()> test = {})
      : test_(std::move(test)), outer_(std::exchange(innermost, this)) {}
  ~StopScope() { innermost = outer_; }
  StopScope(const StopScope&) = delete;
  StopScope& operator=(const StopScope&) = delete;

  static bool can_stop() { return innermost != nullptr && innermost->test_; }
  /// The innermost test, for a scope on a thread that helps this one. So a test must be safe to call from there.
  static std::function<bool()> test() { return can_stop() ? std::cref(innermost->test_) : std::function<bool()>(); }
  /// For loops that have a result at any time.
  static bool is_due() { return can_stop() && innermost->test_(); }
  /// For those that have none before their end.
  static void poll() {
    if (is_due()) throw Stopped();
  }

 private:
  static inline thread_local const StopScope* innermost = nullptr;

  std::function<bool()> test_;
  const StopScope* outer_;
};

}  // namespace specbundle
