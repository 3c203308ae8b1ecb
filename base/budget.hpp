// The limits of one call, and what the solves inside it have used of them. Whoever solves more than once takes each
// solve's options from here, so that the caller sees one clock, one count of iterations and one failure probability.
#pragma once

#include "base/stopwatch.hpp"
#include "specbundle/options.hpp"

namespace specbundle {

class Budget {
 public:
  /// The time limit counts from the stopwatch's start.
  explicit Budget(const Options& options, Stopwatch stopwatch = {});

  /// For the next solve. It gets this share of the time that is left, and the k-th gets 1 / (k (k + 1)) of the failure
  /// probability. Its progress counts on from that of the earlier ones.
  [[nodiscard]] Options next(Options options, double share_of_time = 1);
  void charge(const Result& result);
  [[nodiscard]] Result charged(Result result) {
    charge(result);
    return result;
  }
  /// For a solve that had no result.
  void charge(Index iterations) { spent_.iterations += iterations; }

  [[nodiscard]] double seconds() const { return stopwatch_.seconds(); }
  [[nodiscard]] double seconds_left() const { return time_limit_ - seconds(); }
  [[nodiscard]] bool is_cancelled() const { return cancel_ != nullptr && *cancel_; }
  /// By the clock or by a signal. Any thread may ask.
  [[nodiscard]] bool must_stop() const { return is_cancelled() || seconds_left() <= 0; }
  /// Whether the limits leave room for another solve.
  [[nodiscard]] bool has_rest() const { return seconds_left() > 0 && spent_.iterations < iteration_limit_; }

  /// Gives the result the counts, the steps and the seconds of all solves together.
  void account(Result& result) const;

 private:
  double time_limit_;
  Index iteration_limit_;
  double failure_probability_;
  const std::atomic<bool>* cancel_;
  Stopwatch stopwatch_;
  double solves_ = 0;
  Result spent_;
};

}  // namespace specbundle
