// One call of solve(): its data, and what outlasts a change of model.
#pragma once

#include "base/stopwatch.hpp"
#include "proof/prover.hpp"
#include "sdp/driver/cut_pool.hpp"
#include "sdp/model/context.hpp"

namespace specbundle::sdp {

class Job {
 public:
  /// `problem` holds the cuts while the job lives.
  Job(Problem& user_problem, const Options& user_options, std::vector<Row> first_cuts);

  [[nodiscard]] std::unique_ptr<Formulation> formulate(bool use_null_spaces, double perturbation = 0);

  [[nodiscard]] const Stopwatch& stopwatch() const { return stopwatch_; }
  [[nodiscard]] double seconds() const { return stopwatch_.seconds(); }
  /// Why the search must end now. The time that the last proof should need is set aside from the limit.
  [[nodiscard]] std::optional<Status> reason_to_stop() const;
  /// After work that was stopped.
  [[nodiscard]] Status cause_of_stop() const { return is_cancelled() ? Status::interrupted : Status::time_limit; }
  /// For proofs, on any thread. A cancelled run has half a second, or a tenth of the time for which it ran.
  [[nodiscard]] double seconds_left() const;
  /// True once in each interval that the options give.
  bool checkpoint_is_due();

  const Problem& problem;
  const Options& options;
  CutPool cuts;
  Random random;
  Effort effort;
  proof::Prover prover;

 private:
  /// The first time that it says yes, the time for proofs starts to run.
  [[nodiscard]] bool is_cancelled() const;

  Stopwatch stopwatch_;
  double largest_cost_ = 0;
  mutable std::atomic<double> end_of_proofs_ = kInfinity;
  double last_checkpoint_ = 0;
};

/// Solves a problem that has been validated.
Result solve_validated(Problem& problem, const Options& options, Point start);

}  // namespace specbundle::sdp
