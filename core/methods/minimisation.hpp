// One call of minimise(): the checked oracle, the limits and the best point. The methods see only this.
#pragma once

#include "base/require.hpp"
#include "base/stop_scope.hpp"
#include "base/stopwatch.hpp"
#include "base/thread_scope.hpp"
#include "core/methods/bundle.hpp"
#include "specbundle/nonsmooth.hpp"

namespace specbundle::core {

/// Less than this share of the allowed error cannot decide a stopping test, and is not worth another call.
inline constexpr double kNegligibleError = 0.1;

/// Thrown to end a method from inside an oracle call.
struct Stop {
  Outcome outcome;
};

class Minimisation {
 public:
  Minimisation(const Oracle& oracle, const MinimiseOptions& given, const Vector& start);

  /// Runs a method to its end or to a Stop. The time limit and the cancel flag also reach it through a StopScope.
  Outcome until_stopped(const std::function<Outcome()>& method);
  /// Throws Stop at a limit or at a fault of the oracle.
  Answer ask(const Query& query);
  /// Makes `point` the result. Throws Stop if it reaches the target or shows f to be unbounded.
  void accept(const Vector& point, const Answer& answer);
  /// ask(), then accept() if the value is the lowest so far.
  Answer ask_and_keep_best(const Vector& point);
  /// Makes these averages of the cuts the result's primal vector and subgradient.
  void average(const Bundle& bundle, const Vector& weights);

  /// The half-space that holds the domain, as the projection of `outside` on `inside` shows it. Its normal has
  /// length 1.
  [[nodiscard]] Answer domain_cut(const Vector& outside, const Vector& inside) const;
  /// The tolerance, as an error in f.
  [[nodiscard]] double allowed_error() const;
  [[nodiscard]] double seconds() const { return stopwatch_.seconds(); }

  const MinimiseOptions& options;
  Minimum result;

 private:
  [[nodiscard]] bool cancelled() const { return options.cancel != nullptr && options.cancel->load(); }
  [[nodiscard]] std::string fault(const Answer& answer);

  const Oracle& oracle_;
  std::optional<ThreadScope> threads_;
  std::optional<Outcome> limit_;  // the one that made the StopScope due
  Index primal_size_ = -1;
  Stopwatch stopwatch_;
};

/// The text of the exception being handled.
std::string current_failure();

// Each starts from run.result.point.
Outcome run_proximal_projection(Minimisation& run);
Outcome run_level(Minimisation& run);
Outcome run_relaxation(Minimisation& run);
Outcome run_vu(Minimisation& run);

}  // namespace specbundle::core
