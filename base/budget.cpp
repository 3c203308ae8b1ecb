#include "base/budget.hpp"

#include <algorithm>
#include <limits>
#include <utility>

#include "base/steps.hpp"

namespace specbundle {

Budget::Budget(const Options& options, Stopwatch stopwatch)
    : time_limit_(options.time_limit),
      iteration_limit_(options.iteration_limit),
      failure_probability_(options.failure_probability),
      cancel_(options.cancel),
      stopwatch_(stopwatch) {}

Options Budget::next(Options options, double share_of_time) {
  ++solves_;
  options.time_limit = share_of_time * std::max(0.0, seconds_left());
  options.iteration_limit = std::max<Index>(0, iteration_limit_ - spent_.iterations);
  options.failure_probability =
      std::max(failure_probability_ / (solves_ * (solves_ + 1)), std::numeric_limits<double>::denorm_min());
  options.cancel = cancel_;
  if (!options.on_progress) return options;
  options.on_progress = [stopwatch = stopwatch_, before = spent_.iterations,
                         observe = std::move(options.on_progress)](Progress progress) {
    progress.iteration += before;
    progress.seconds = stopwatch.seconds();
    observe(progress);
  };
  return options;
}

void Budget::charge(const Result& result) {
  spent_.iterations += result.iterations;
  spent_.descent_steps += result.descent_steps;
  spent_.matvecs += result.matvecs;
  spent_.gradients += result.gradients;
  add_steps(result.steps, spent_.steps);
}

void Budget::account(Result& result) const {
  result.iterations = spent_.iterations;
  result.descent_steps = spent_.descent_steps;
  result.matvecs = spent_.matvecs;
  result.gradients = spent_.gradients;
  result.steps = spent_.steps;
  result.seconds = seconds();
}

}  // namespace specbundle
