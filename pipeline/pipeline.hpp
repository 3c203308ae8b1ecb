// The one way to solve a problem by solving others:
//
//   the caller's problem --reformulation--> inner solves, on one budget --restore--> measure --> finish
//
// A reformulation is a function from options to an answer in the caller's terms. They get their turns while the answer
// is stalled.
#pragma once

#include "base/rounded.hpp"
#include "pipeline/budget.hpp"
#include "pipeline/finish.hpp"

namespace specbundle::pipeline {

/// `Answer` is a Result, or derived from one.
template <typename Answer>
class Pipeline {
 public:
  /// It gives nothing if it has learnt nothing. A second call, at a finer tolerance, should go on from the first.
  using Reformulation = std::function<std::optional<Answer>(const Options&)>;
  /// Sets the objectives and the errors of a point, from the caller's own problem.
  using Measure = std::function<void(Answer&)>;

  /// Keeps the references. The reformulations run their solves through `budget`.
  Pipeline(Budget& budget, const Options& options, Yardstick yardstick, Measure measure)
      : budget_(budget), options_(options), yardstick_(yardstick), measure_(std::move(measure)) {}

  /// Whether another reformulation would get a turn.
  [[nodiscard]] bool is_open() const { return !best_ || (best_->status == Status::stalled && !budget_.due()); }
  /// Null before the first answer.
  [[nodiscard]] const Answer* best() const { return best_ ? &*best_ : nullptr; }

  /// An answer can be optimal for the inner problems and not for the caller's, because values cancel or errors grow on
  /// the way back. The reformulation then goes on to a finer tolerance.
  void attempt(const Reformulation& reformulation) {
    std::optional<Answer> answer = is_open() ? reformulation(options_) : std::nullopt;
    const double missed = answer ? offer(std::move(*answer)) : 0;
    if (!(missed > 1) || !is_open()) return;
    Options finer = options_;
    finer.tolerance = std::max(options_.tolerance / missed / 10, 100 * kUnitRoundoff);
    answer = finer.tolerance < options_.tolerance ? reformulation(finer) : std::nullopt;
    if (answer) offer(std::move(*answer));
  }

  /// Needs an attempt that gave one.
  Answer answer() && {
    Answer result = std::move(best_).value();
    if (result.status == Status::stalled) result.status = budget_.due().value_or(Status::stalled);
    budget_.account(result);
    return result;
  }

 private:
  /// Returns what finish() does.
  double offer(Answer answer) {
    if (!is_ray(answer)) measure_(answer);
    const double missed = finish(answer, yardstick_, options_);
    if (!best_ || gives_way(*best_, answer, yardstick_.goal)) best_ = std::move(answer);
    return missed;
  }

  Budget& budget_;
  const Options& options_;
  Yardstick yardstick_;
  Measure measure_;
  std::optional<Answer> best_;
};

}  // namespace specbundle::pipeline
