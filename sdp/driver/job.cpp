#include "sdp/driver/job.hpp"

#include "base/parallel.hpp"
#include "base/steps.hpp"
#include "proof/measure.hpp"
#include "sdp/driver/schedule.hpp"
#include "sdp/presolve/presolve.hpp"

namespace specbundle::sdp {

// In seconds, so that even a limit of 0 ends with a certified bound on a small problem.
constexpr double kOvertime = 0.5;
constexpr const char* kInexactHalves =
    "the dual has no interior, and the proof cannot take two scalars with opposite data for a free variable";

Job::Job(Problem& user_problem, const Options& user_options, std::vector<Row> first_cuts, Stopwatch stopwatch)
    : problem(user_problem),
      options(user_options),
      budget(user_options, stopwatch),
      random(user_options.seed),
      cuts_(user_problem, std::move(first_cuts)),
      prover_(user_problem, user_options, [this] { return seconds_left(); }) {
  // A time limit needs the cost of the last proof, unless even a dense factor takes a twentieth of a second.
  const bool needs_cost = options.time_limit < kInfinity && order(problem) > 1500;
  // Presolve and the proof's analysis each use one thread, so they run side by side where Z's pattern is known. With
  // inequalities it is not, as their multipliers are often zero.
  const bool pays = options.threads > 1 && order(problem) >= parallel::kSmallestOrder && !options.separator &&
                    std::ranges::all_of(problem.rows, [](const Row& row) { return row.sense == Sense::equal; });
  if ((needs_cost || pays) && !is_abandoned()) prover_.start_analysis(options.threads > 1);
  largest_cost_ = proof::largest_entry(problem.objective);
}

std::unique_ptr<Formulation> Job::formulate(bool use_null_spaces, double perturbation) {
  // Even a solve that stops at once needs it for its bound.
  const StopScope stops(may_abandon_ ? [this] { return is_abandoned(); } : std::function<bool()>());
  const proof::FreeVariables& free = prover_.free_variables();
  const PresolveSettings settings{.cuts = cuts_.size(),
                                  .expect_cuts = static_cast<bool>(options.separator),
                                  .use_null_spaces = use_null_spaces,
                                  .balance = !asks_for_bundle_model(options) && !options.separator,
                                  .tolerance = options.tolerance,
                                  .free_variables = free.halves(),
                                  .obstacle = free.are_all_known() ? nullptr : kInexactHalves};
  Reduced reduced = presolve(problem, settings);
  add_steps(reduced.steps, budget.spent.steps);
  if (perturbation > 0) reduced.perturb_objective(perturbation);
  return std::make_unique<Formulation>(problem, std::move(reduced), options, largest_cost_);
}

bool Job::exchange_cuts(std::vector<Row> found, std::vector<Vector>& duals) {
  prover_.rows_changed();
  return cuts_.exchange(std::move(found), duals);
}

void Job::replace_cuts(std::vector<Row> cuts) {
  prover_.rows_changed();
  cuts_.replace(std::move(cuts));
}

bool Job::is_cancelled() const {
  if (!budget.is_cancelled()) return false;
  if (end_of_proofs_ == kInfinity) end_of_proofs_ = budget.seconds() + std::max(kOvertime, budget.seconds() / 10);
  return true;
}

std::optional<Status> Job::reason_to_stop() const {
  if (is_cancelled()) return Status::interrupted;
  const double limit = options.time_limit;
  if (limit == kInfinity) return {};
  // One factorisation in two fails. Lanczos can use any time, but gains little after some thousand steps.
  const double cholesky = 1.5 * prover_.cholesky_seconds() + 200 * prover_.lanczos_step_seconds();
  const double reserve = cholesky < limit / 2 ? cholesky : std::min(limit / 4, 3000 * prover_.lanczos_step_seconds());
  return budget.seconds_left() <= reserve ? std::optional(Status::time_limit) : std::nullopt;
}

double Job::seconds_left() const {
  if (is_abandoned()) return -kInfinity;
  return std::min(is_cancelled() ? end_of_proofs_.load() : kInfinity, options.time_limit + kOvertime) -
         budget.seconds();
}

Result in_own_job(const char* name, Problem& problem, const Options& options, Budget& budget,
                  const std::function<Result(Job&)>& prove) {
  return budget.run(options, [&](const Options& own) {
    Job job(problem, own, {}, {});
    Result result = prove(job);
    job.budget.spent.steps = {{name, job.budget.seconds()}};
    job.budget.account(result);
    return result;
  });
}

}  // namespace specbundle::sdp
