#include "sdp/driver/answers.hpp"

#include <fmt/format.h>

#include "proof/measure.hpp"
#include "proof/ray.hpp"
#include "proof/verify.hpp"

namespace specbundle::sdp {
namespace {

Result measured(const Problem& problem, Factor factor, DualAnswer dual) {
  Result result;
  dual.bound.state_in(result);
  result.remark = dual.remark;
  result.errors.dual = dual.error;
  result.dual = std::move(dual.dual);
  result.factor = std::move(factor);
  measure(problem, result);
  return result;
}

Result finished(const Job& job, Status claim, Result result) {
  result.status = claim;
  result.cuts = job.cuts().rows();
  pipeline::finish(result, pipeline::yardstick_of(job.problem), job.options);
  return result;
}

/// With C = 0 a bound beside a small error would say that some X is feasible. A huge X can near rows that none meets.
bool may_be_weakly_infeasible(const Job& job, const Iterate& iterate, const Factor& factor) {
  const Formulation& formulation = iterate.formulation;
  const Reduced& problem = formulation.problem;
  return formulation.seeks_feasibility && !problem.trace.derived() && problem.rhs.dot(iterate.latest.dual) < 0 &&
         factor.squaredNorm() * std::sqrt(job.options.tolerance) > real(problem.order());
}

/// With the engine's trimmed factor, unless the errors need the columns that it lacks.
Result restored(const Job& job, const Iterate& iterate, Factor factor, DualAnswer dual) {
  const bool is_doubtful = may_be_weakly_infeasible(job, iterate, factor);
  const auto with = [&](Factor candidate, DualAnswer answer) {
    candidate = without_zero_tail(std::move(candidate));
    Result result = measured(job.problem, iterate.formulation.problem.to_user({.factor = std::move(candidate)}).factor,
                             std::move(answer));
    if (is_doubtful && result.errors.primal <= job.options.tolerance) {
      proof::Bound().state_in(result);
      result.remark = "X nears the rows only by being huge, so it may be that none is feasible";
    }
    return result;
  };
  const auto keeps_accuracy = [&](const Result& result) {
    const double gap = proof::strict_gap(result.primal_objective, result.dual_objective, job.options.offset);
    return std::max(pipeline::largest(result.errors), gap) <= job.options.tolerance / 2 &&
           pipeline::shortfall(result, pipeline::yardstick_of(job.problem), job.options) <= 1;
  };
  if (auto trimmed = job.reason_to_stop() ? std::nullopt : iterate.engine.trimmed(factor)) {
    Result result = with(std::move(*trimmed), dual);
    if (keeps_accuracy(result) || factor.cols() > job.options.max_rank) return result;
  }
  return with(std::move(factor), std::move(dual));
}

/// In tolerances, for a run that can get no further to count as optimal. Without an interior y is huge, and the bias
/// overstates the error. Where the offset cancels the objective, it is the error.
double tolerable_bias(const Job& job, const Result& result) {
  constexpr double kWithoutInterior = 20;
  const auto size = [&](double offset) {
    return 1 + proof::size_of_objectives(result.primal_objective, result.dual_objective, offset);
  };
  return std::max(1.0, kWithoutInterior * size(job.options.offset) / size(0));
}

std::optional<Result> ray_result(const Problem& problem, const std::optional<proof::Ray>& ray) {
  if (!ray) return {};
  const bool primal = ray->is_against_primal();
  Result result = measured(problem, ray->factor(), {ray->dual()});
  result.status = primal ? Status::primal_infeasible : Status::dual_infeasible;
  result.least_solution_size = ray->least_size();
  result.infeasibility_proved = ray->least_size() == kInfinity;
  if (!result.infeasibility_proved) {  // The digits must not overstate it.
    result.remark = fmt::format("the ray holds only within the tolerance. A feasible {} of at least {:.2g}",
                                primal ? "X would need a trace" : "y would need a length", 0.94 * ray->least_size());
  }
  return result;
}

}  // namespace

Factor without_zero_tail(Factor factor) {
  Index columns = factor.cols();
  while (columns > 1 && factor.col(columns - 1).isZero(0)) --columns;
  factor.conservativeResize(Eigen::NoChange, columns);
  return factor;
}

void measure(const Problem& problem, Result& result) {
  result.primal_objective = proof::inner_product(problem.objective, result.factor);
  result.dual_objective = proof::dual_objective(problem, result.dual).value;
  result.errors.primal = proof::violation(problem, proof::row_residuals(problem, result.factor)) /
                         (1 + proof::right_hand_sides(problem).stableNorm());
  result.errors.gap = proof::relative_gap(result.primal_objective, result.dual_objective);
}

std::optional<Result> optimal_result(Job& job, const Iterate& iterate) {
  // Shares of the allowed gap. At the first, the bound is within the tolerance of the optimum itself.
  constexpr double kFirstAim = 0.5;
  constexpr double kLastAim = 0.97;
  const double allowed = iterate.allowed_gap();
  const double primal = iterate.engine.image().objective;
  const bool aims_high = iterate.engine.pace().proofs_are_cheap && iterate.distance().gap <= kGoalShare;
  Certifier certifier(job, iterate.formulation);
  auto dual = iterate.formulation.problem.trace.derived()
                  ? certifier.prove_below(iterate.best, aims_high ? primal + kFirstAim * allowed : kInfinity,
                                          primal + kLastAim * allowed)
                  : certifier.settle(iterate.best);
  if (!dual) return {};
  return finished(job, Status::optimal, restored(job, iterate, iterate.engine.factor(), std::move(*dual)));
}

bool may_complete(const Iterate& iterate, const Result& unproved, const Options& options) {
  const Formulation& formulation = iterate.formulation;
  const double estimate = formulation.problem.user_value(formulation.estimate(iterate.best));
  return iterate.best.lower < formulation.problem.perturbation &&
         proof::strict_gap(unproved.primal_objective, estimate, options.offset) <= options.tolerance;
}

Result completed(const Job& job, const Result& unproved, Result proved) {
  proved.factor = unproved.factor;
  proved.primal_objective = unproved.primal_objective;
  proved.errors.primal = unproved.errors.primal;
  proved.errors.gap = proof::relative_gap(proved.primal_objective, proved.dual_objective);
  return finished(job, Status::optimal, std::move(proved));
}

std::optional<Result> cutoff_result(Job& job, const Iterate& iterate) {
  const double cutoff = iterate.formulation.problem.own_value(*job.options.cutoff);
  const double room = cutoff - iterate.formulation.estimate(iterate.best);
  auto dual = Certifier(job, iterate.formulation).prove_below(iterate.best, cutoff - room / 2, cutoff - room / 100);
  if (!dual || dual->bound.value() > *job.options.cutoff) return {};
  return finished(job, Status::cutoff, restored(job, iterate, iterate.engine.factor(), std::move(*dual)));
}

std::optional<Result> evident_result(Job& job, const Formulation& formulation) {
  if (const Vector& ray = formulation.problem.contradiction; ray.size() > 0) {
    if (auto result = infeasible_result(job.problem, ray, job.options)) return result;
  }
  if (!formulation.seeks_feasibility || job.options.separator) return {};
  if (proof::violation(job.problem, -proof::right_hand_sides(job.problem)) > 0) return {};
  const Vector dual = Vector::Zero(std::ssize(job.problem.rows));
  return finished(job, Status::optimal,
                  measured(job.problem, Factor::Zero(order(job.problem), 1), {dual, job.prover().prove(dual), 0}));
}

std::optional<Result> infeasible_result(const Problem& problem, const Vector& ray, const Options& options) {
  return ray_result(problem, proof::Ray::against_primal(problem, ray, options.tolerance));
}

std::optional<Result> unbounded_result(const Problem& problem, const Factor& ray, const Options& options) {
  return ray_result(problem, proof::Ray::against_dual(problem, ray, options.tolerance));
}

void state_infeasible_on_face(Result& result) {
  if (result.status != Status::primal_infeasible) {
    result.dual.setZero();
    result.factor = Factor::Zero(result.factor.rows(), 1);
    result.primal_objective = result.dual_objective = 0;
    result.errors = {kInfinity, kInfinity, kInfinity};
    proof::Bound().state_in(result);
  }
  result.status = Status::primal_infeasible;
  result.infeasibility_proved = result.proved_without_ray = true;
  result.least_solution_size = kInfinity;
  result.remark =
      "by facial reduction, with no exact ray: some rows make entries of X zero, and another then cannot hold";
}

Result unstarted_result(const Job& job) {
  const Vector dual = Vector::Zero(std::ssize(job.problem.rows));
  return finished(job, job.cause_of_stop(),
                  measured(job.problem, Factor::Zero(order(job.problem), 1),
                           {dual, {}, kInfinity, "the solve was stopped during its set-up"}));
}

Result stopped_result(Job& job, const Iterate& iterate, Status status, Candidate last, std::vector<DualPoint> earlier) {
  const StopScope uninterrupted;
  Certifier certifier(job, iterate.formulation);
  const bool at_limit = status != Status::stalled && status != Status::cutoff_unreachable;
  const auto from_last = [&] { return certifier.settle(certifier.sharpened(last.dual)); };
  DualAnswer dual = at_limit ? DualAnswer() : from_last();
  if (at_limit || (status == Status::stalled && dual.bound))
    dual = certifier.best_of(std::move(earlier), std::move(dual));
  if (at_limit && !dual.bound) dual = from_last();
  if (at_limit && dual.bound.kind() >= BoundKind::probabilistic && !iterate.formulation.problem.trace.derived())
    dual = certifier.moved_towards(last.dual, std::move(dual));
  Result result = restored(job, iterate, std::move(last.factor), std::move(dual));
  if (status == Status::stalled && last.distance.bias <= tolerable_bias(job, result)) status = Status::optimal;
  return finished(job, status, std::move(result));
}

Result with_dual_error_measured(const Job& job, Result unproved) {
  Random random(job.options.seed);
  unproved.errors.dual = std::max(unproved.errors.dual, proof::dual_error(job.problem, unproved.dual, random));
  return finished(job, Status::optimal, std::move(unproved));
}

Result at_least_as_good_as(Point start, Job& job, Result stopped) {
  if (start.dual.size() == 0) return stopped;
  if (job.options.separator) job.replace_cuts(std::move(start.cuts));
  if (!(proof::dual_objective(job.problem, start.dual).value < stopped.bound)) return stopped;
  const proof::Bound bound = job.prover().prove(start.dual, proof::Margin::faint);
  if (!(bound.value() < stopped.bound)) return stopped;
  Result result = measured(job.problem, std::move(stopped.factor), {std::move(start.dual), bound, 0});
  result.stepsize = stopped.stepsize;
  return finished(job, stopped.status, std::move(result));
}

}  // namespace specbundle::sdp
