// The time on the wall since it was made.
#pragma once

#include <chrono>

namespace specbundle {

class Stopwatch {
 public:
  [[nodiscard]] double seconds() const { return std::chrono::duration<double>(Clock::now() - started_).count(); }

 private:
  using Clock = std::chrono::steady_clock;

  Clock::time_point started_ = Clock::now();
};

}  // namespace specbundle
