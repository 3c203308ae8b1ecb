// The limits of one call, and what it has used of them. A solve inside the call runs through here, so that the caller
// sees one clock, one count of iterations, one failure probability and one stream of progress.
#pragma once

#include <functional>

#include "base/stopwatch.hpp"
#include "specbundle/options.hpp"

namespace specbundle {

/// As in Result.
struct Effort {
  Index iterations = 0;
  Index descent_steps = 0;
  Index matvecs = 0;
  Index gradients = 0;
  std::vector<Result::Step> steps = {};
  /// Of the engines. See base/work.hpp.
  double work = 0;
};

class Budget {
 public:
  /// Checks the options. The time limit counts from the stopwatch's start.
  explicit Budget(const Options& options, Stopwatch stopwatch = {});

  /// Returns solve(options), with limits that are what is left, and charges its result. It gets this share of the time,
  /// and the k-th gets 1 / (k (k + 1)) of the failure probability. Its progress counts on from that of earlier ones.
  /// It proves no attained value, which would be one of the inner problem.
  template <typename Solve>
  auto run(Options options, const Solve& solve, double share_of_time = 1) {
    auto result = solve(within_limits(std::move(options), share_of_time));
    charge(result);
    return result;
  }

  /// The same, for an inner problem whose feasible points are the caller's.
  template <typename Solve>
  auto run_attaining(const Options& options, const Solve& solve, double share_of_time = 1) {
    const auto attaining = [&](Options own) {
      own.attain = options.attain;
      return solve(own);
    };
    return run(options, attaining, share_of_time);
  }

  [[nodiscard]] const Stopwatch& stopwatch() const { return stopwatch_; }
  [[nodiscard]] double seconds() const { return stopwatch_.seconds(); }
  [[nodiscard]] double seconds_left() const { return time_limit_ - seconds(); }
  [[nodiscard]] bool is_cancelled() const { return cancel_ != nullptr && *cancel_; }
  /// By the clock or by a signal. Any thread may ask.
  [[nodiscard]] bool must_stop() const { return is_cancelled() || seconds_left() <= 0; }
  /// The same, but however short the limit, a small problem has the time to be set up.
  [[nodiscard]] bool ends_set_up() const { return must_stop() && seconds() > kLeastSetUpSeconds; }
  /// For a solve that is part of the set-up, and so does not count.
  [[nodiscard]] Options for_set_up(Options options) const {
    options.time_limit = std::max({seconds_left(), kLeastSetUpSeconds - seconds(), 0.0});
    options.cancel = cancel_;
    return options;
  }
  [[nodiscard]] Index iterations_left() const { return iteration_limit_ - spent.iterations; }
  /// The limit that has been reached, if any.
  [[nodiscard]] std::optional<Status> due() const;
  /// Calls `save` once the options' interval has passed since its last call ended, so that a slow one leaves time to
  /// work.
  void checkpoint_if_due(const std::function<void()>& save);

  /// Gives the result the counts, the steps and the seconds of the whole call.
  void account(Result& result) const;

  Effort spent;

 private:
  static constexpr double kLeastSetUpSeconds = 0.2;

  Options within_limits(Options options, double share_of_time);
  void charge(const Result& result);

  double time_limit_;
  Index iteration_limit_;
  double failure_probability_;
  const std::atomic<bool>* cancel_;
  double checkpoint_seconds_;
  Stopwatch stopwatch_;
  double solves_ = 0;
  double inner_work_ = 0;  // of those solves
  double last_checkpoint_ = 0;
};

}  // namespace specbundle
