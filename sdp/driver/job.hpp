// The solve of a problem as one piece: its data, and what outlasts a change of engine.
#pragma once

#include "pipeline/finish.hpp"
#include "proof/prover.hpp"
#include "sdp/driver/cut_pool.hpp"
#include "sdp/engine/context.hpp"

namespace specbundle::sdp {

class Job {
 public:
  /// `problem` holds the cuts while the job lives.
  Job(Problem& user_problem, const Options& user_options, std::vector<Row> first_cuts, Stopwatch stopwatch);

  /// Throws Stopped if the job is abandoned.
  [[nodiscard]] std::unique_ptr<Formulation> formulate(bool use_null_spaces, double perturbation = 0);

  proof::Prover& prover() { return prover_; }
  [[nodiscard]] const CutPool& cuts() const { return cuts_; }
  /// As in CutPool.
  bool exchange_cuts(std::vector<Row> found, std::vector<Vector>& duals);
  void replace_cuts(std::vector<Row> cuts);

  /// Why the search must end now. The time that the last proof should need is set aside from the limit.
  [[nodiscard]] std::optional<Status> reason_to_stop() const;
  /// After work that was stopped.
  [[nodiscard]] Status cause_of_stop() const { return is_cancelled() ? Status::interrupted : Status::time_limit; }
  /// Whether a solve that need not prove anything is to end in its set-up. Any thread may ask.
  [[nodiscard]] bool is_abandoned() const { return may_abandon_ && budget.ends_set_up(); }
  /// Ends the set-up. Returns false if it was abandoned.
  bool begin() { return !(may_abandon_.exchange(false) && budget.ends_set_up()); }
  /// For proofs, on any thread. A cancelled run has half a second, or a tenth of the time for which it ran.
  [[nodiscard]] double seconds_left() const;

  const Problem& problem;
  const Options& options;
  Budget budget;
  Random random;

 private:
  /// The first time that it says yes, the time for proofs starts to run.
  [[nodiscard]] bool is_cancelled() const;

  CutPool cuts_;
  proof::Prover prover_;
  double largest_cost_ = 0;
  std::atomic<bool> may_abandon_ = !options.always_prove;
  mutable std::atomic<double> end_of_proofs_ = kInfinity;
};

/// For a route that has found an answer by other solves, and must prove it on the whole problem. It is a step of this
/// name, within the limits of `budget`.
Result in_own_job(const char* name, Problem& problem, const Options& options, Budget& budget,
                  const std::function<Result(Job&)>& prove);

/// Solves a problem that has been validated.
Result solve_validated(Problem& problem, const Options& options, Point start);

}  // namespace specbundle::sdp
