// One call of solve(): what lasts across its phases.
#pragma once

#include "proof/ray.hpp"
#include "sdp/driver/cut_pool.hpp"
#include "sdp/driver/dual_answer.hpp"
#include "sdp/model/workspace.hpp"

namespace specbundle::sdp {

/// Below this order, a pass over the problem is over before a second thread has started.
inline constexpr Index kSmallestSharedOrder = 20000;

class Session {
 public:
  /// `problem` holds the cuts while the session lives.
  Session(Problem& user_problem, const Options& user_options, std::vector<Row> first_cuts);

  [[nodiscard]] double seconds() const { return deadline.seconds(); }
  /// Why the solve must end now, apart from its iteration limit.
  [[nodiscard]] std::optional<Status> stop_reason() const { return deadline.reason_to_stop(prover); }
  [[nodiscard]] std::unique_ptr<Formulation> formulate(bool whole) const;

  /// Measures the two answers on the user's problem.
  [[nodiscard]] Result assemble(Status status, Factor factor, DualAnswer dual) const;
  /// The result for a proof of primal infeasibility near `ray`, if there is one.
  [[nodiscard]] std::optional<Result> infeasible(const Vector& ray) const;
  /// The result for the ray `factor`, if it proves dual infeasibility.
  [[nodiscard]] std::optional<Result> unbounded(const Factor& factor) const;

  Problem& problem;
  const Options& options;
  CutPool cuts;
  Random random;
  Effort effort;
  Deadline deadline;
  proof::Prover prover;
  double last_checkpoint = 0;

 private:
  [[nodiscard]] std::optional<Result> from_ray(const std::optional<proof::Ray>& ray) const;

  double largest_cost_ = 0;
};

inline double largest(const Errors& errors) { return std::max({errors.primal, errors.dual, errors.gap}); }

/// Whether the errors are within the tolerance, and the errors of the data leave the bound as close.
bool is_accurate(const Result& result, double tolerance);

/// Solves a problem that has been validated.
Result run_session(Problem& problem, const Options& options, Point start);
/// Validates first. Unlike a Solver, it keeps no copy of the answer.
Result solve_once(Problem problem, const Options& options, Point start);

}  // namespace specbundle::sdp
