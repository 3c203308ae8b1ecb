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

  /// For loops that have a result at any time.
  static bool is_due() { return innermost != nullptr && innermost->test_ && innermost->test_(); }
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
