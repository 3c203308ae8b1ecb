// The clock of a solve: when its search must end, and how long its last proof may then take.
#pragma once

#include "base/stopwatch.hpp"
#include "proof/prover.hpp"

namespace specbundle::sdp {

class Deadline {
 public:
  explicit Deadline(const Options& options) : options_(options) {}

  [[nodiscard]] double seconds() const { return stopwatch_.seconds(); }

  /// Why the search must end now. The time that `prover` expects to need is set aside from the limit.
  [[nodiscard]] std::optional<Status> reason_to_stop(const proof::Prover& prover) const {
    if (is_cancelled()) return Status::interrupted;
    const double limit = options_.time_limit;
    if (limit == kInfinity) return {};
    // One factorisation in two fails. Lanczos can use any time, but gains little after some thousand steps.
    const double cholesky = 1.5 * prover.cholesky_seconds() + 200 * prover.lanczos_step_seconds();
    const double reserve = cholesky < limit / 2 ? cholesky : std::min(limit / 4, 3000 * prover.lanczos_step_seconds());
    return seconds() + reserve >= limit ? std::optional(Status::time_limit) : std::nullopt;
  }

  /// For proofs. A cancelled run has two seconds, or a tenth of the time for which it ran.
  double seconds_left() {
    constexpr double kOvertime = 0.5;  // so that a limit of 0 still ends with a certified bound on a small problem
    if (is_cancelled()) end_ = std::min(end_, seconds() + std::max(2.0, seconds() / 10));
    return std::min(end_, options_.time_limit + kOvertime) - seconds();
  }

 private:
  [[nodiscard]] bool is_cancelled() const { return options_.cancel != nullptr && options_.cancel->load(); }

  const Options& options_;
  Stopwatch stopwatch_;
  double end_ = kInfinity;
};

}  // namespace specbundle::sdp
