#include "pipeline/budget.hpp"

#include <algorithm>
#include <limits>
#include <utility>

#include "base/steps.hpp"
#include "proof/validate.hpp"

namespace specbundle {

Budget::Budget(const Options& options, Stopwatch stopwatch)
    : time_limit_(options.time_limit),
      iteration_limit_(options.iteration_limit),
      failure_probability_(options.failure_probability),
      cancel_(options.cancel),
      checkpoint_seconds_(options.checkpoint_seconds),
      stopwatch_(stopwatch) {
  proof::validate(options);
}

std::optional<Status> Budget::due() const {
  if (is_cancelled()) return Status::interrupted;
  if (seconds_left() <= 0) return Status::time_limit;
  if (iterations_left() <= 0) return Status::iteration_limit;
  return {};
}

void Budget::checkpoint_if_due(const std::function<void()>& save) {
  if (seconds() - last_checkpoint_ < checkpoint_seconds_) return;
  save();
  last_checkpoint_ = seconds();
}

Options Budget::within_limits(Options options, double share_of_time) {
  ++solves_;
  options.time_limit = share_of_time * std::max(0.0, seconds_left());
  options.iteration_limit = std::clamp<Index>(iterations_left(), 0, options.iteration_limit);
  options.failure_probability =
      std::max(failure_probability_ / (solves_ * (solves_ + 1)), std::numeric_limits<double>::denorm_min());
  options.cancel = cancel_;
  options.attain = Attain::never;
  if (!options.on_progress) return options;
  options.on_progress = [stopwatch = stopwatch_, before = spent.iterations,
                         observe = std::move(options.on_progress)](Progress progress) {
    progress.iteration += before;
    progress.seconds = stopwatch.seconds();
    observe(progress);
  };
  return options;
}

void Budget::charge(const Result& result) {
  spent.iterations += result.iterations;
  spent.descent_steps += result.descent_steps;
  spent.matvecs += result.matvecs;
  spent.gradients += result.gradients;
  inner_work_ += result.work;
  add_steps(result.steps, spent.steps);
}

void Budget::account(Result& result) const {
  result.iterations = spent.iterations;
  result.descent_steps = spent.descent_steps;
  result.matvecs = spent.matvecs;
  result.gradients = spent.gradients;
  result.steps = spent.steps;
  result.work = spent.work + inner_work_;
  result.seconds = seconds();
}

}  // namespace specbundle
