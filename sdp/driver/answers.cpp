#include "sdp/driver/answers.hpp"

#include <fmt/format.h>

#include "proof/measure.hpp"
#include "proof/ray.hpp"
#include "sdp/driver/schedule.hpp"

namespace specbundle::sdp {
namespace {

Result measured(const Job& job, Status status, Factor factor, DualAnswer dual) {
  Result result;
  result.status = status;
  result.bound = dual.bound.value();
  result.bound_kind = dual.bound.kind();
  result.dual_radius = dual.bound.radius();
  result.remark = dual.remark;
  result.errors.dual = dual.error;
  result.dual = std::move(dual.dual);
  result.factor = std::move(factor);
  result.cuts = job.cuts.cuts();
  measure(job.problem, result);
  return result;
}

/// With C = 0 a bound beside a small error would say that some X is feasible. A huge X can near rows that none meets.
bool may_be_weakly_infeasible(const Job& job, const Iterate& iterate, const Factor& factor) {
  const Formulation& formulation = iterate.formulation;
  const Reduced& problem = formulation.problem;
  return formulation.seeks_feasibility && !problem.trace.derived() && problem.rhs.dot(iterate.latest.dual) < 0 &&
         factor.squaredNorm() * std::sqrt(job.options.tolerance) > real(problem.order());
}

/// With the model's trimmed factor, unless the errors need the columns that it lacks.
Result finished(const Job& job, const Iterate& iterate, Status status, Factor factor, DualAnswer dual) {
  const bool is_doubtful = may_be_weakly_infeasible(job, iterate, factor);
  const auto with = [&](Factor candidate, DualAnswer answer) {
    candidate = without_zero_tail(std::move(candidate));
    Result result = measured(job, status, iterate.formulation.problem.to_user({.factor = std::move(candidate)}).factor,
                             std::move(answer));
    if (is_doubtful && result.errors.primal <= job.options.tolerance) {
      result.bound = kInfinity;
      result.bound_kind = BoundKind::none;
      result.remark = "X nears the rows only by being huge, so it may be that none is feasible";
    }
    return result;
  };
  const auto keeps_accuracy = [&](const Result& result) {
    const double gap = proof::strict_gap(result.primal_objective, result.dual_objective, job.options.offset);
    return std::max(largest(result.errors), gap) <= job.options.tolerance / 2 && is_accurate(job, result);
  };
  if (auto trimmed = job.reason_to_stop() ? std::nullopt : iterate.model.trimmed(factor)) {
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

std::optional<Result> ray_result(const Job& job, const std::optional<proof::Ray>& ray) {
  if (!ray) return {};
  const bool primal = ray->is_against_primal();
  Result result =
      measured(job, primal ? Status::primal_infeasible : Status::dual_infeasible, ray->factor(), {ray->dual()});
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
  for (double* error : {&result.errors.primal, &result.errors.dual, &result.errors.gap}) {
    if (std::isnan(*error)) *error = kInfinity;
  }
}

std::optional<Result> optimal_result(Job& job, const Iterate& iterate, const Distance& distance) {
  // Shares of the allowed gap. At the first, the bound is within the tolerance of the optimum itself.
  constexpr double kFirstAim = 0.5;
  constexpr double kLastAim = 0.97;
  const double allowed = iterate.allowed_gap();
  const double primal = iterate.model.image().objective;
  const bool aims_high = iterate.model.pace().proofs_are_cheap && distance.gap <= kGoalShare;
  Certifier certifier(job, iterate.formulation);
  auto dual = iterate.formulation.problem.trace.derived()
                  ? certifier.prove_below(iterate.best, aims_high ? primal + kFirstAim * allowed : kInfinity,
                                          primal + kLastAim * allowed)
                  : certifier.settle(iterate.best);
  if (!dual) return {};
  return finished(job, iterate, Status::optimal, iterate.model.factor(), std::move(*dual));
}

bool may_complete(const Iterate& iterate, const Result& unproved, const Options& options) {
  const Formulation& formulation = iterate.formulation;
  const double estimate = formulation.problem.value_scale() * formulation.estimate(iterate.best);
  return iterate.best.lower < formulation.problem.perturbation &&
         proof::strict_gap(unproved.primal_objective, estimate, options.offset) <= options.tolerance;
}

Result completed(const Result& unproved, Result proved) {
  proved.factor = unproved.factor;
  proved.primal_objective = unproved.primal_objective;
  proved.errors.primal = unproved.errors.primal;
  proved.errors.gap = proof::relative_gap(proved.primal_objective, proved.dual_objective);
  return proved;
}

std::optional<Result> cutoff_result(Job& job, const Iterate& iterate) {
  const double cutoff = *job.options.cutoff / iterate.formulation.problem.value_scale();
  const double room = cutoff - iterate.formulation.estimate(iterate.best);
  auto dual = Certifier(job, iterate.formulation).prove_below(iterate.best, cutoff - room / 2, cutoff - room / 100);
  if (!dual || dual->bound.value() > *job.options.cutoff) return {};
  return finished(job, iterate, Status::cutoff, iterate.model.factor(), std::move(*dual));
}

std::optional<Result> zero_result(Job& job, const Formulation& formulation) {
  if (!formulation.seeks_feasibility || job.options.separator) return {};
  if (proof::violation(job.problem, -proof::right_hand_sides(job.problem)) > 0) return {};
  const Vector dual = Vector::Zero(std::ssize(job.problem.rows));
  return measured(job, Status::optimal, Factor::Zero(order(job.problem), 1), {dual, job.prover.prove(dual, false), 0});
}

std::optional<Result> infeasible_result(const Job& job, const Vector& ray) {
  return ray_result(job, proof::Ray::against_primal(job.problem, ray, job.options.tolerance));
}

std::optional<Result> unbounded_result(const Job& job, const Factor& ray) {
  return ray_result(job, proof::Ray::against_dual(job.problem, ray, job.options.tolerance));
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
  Result result = finished(job, iterate, status, std::move(last.factor), std::move(dual));
  if (status == Status::stalled && is_accurate(job, result) && last.distance.bias <= tolerable_bias(job, result))
    result.status = Status::optimal;
  return result;
}

double shortfall(const Job& job, const Result& result) {
  const double rhs_norm = proof::right_hand_sides(job.problem).stableNorm();
  return proof::largest_strict_error(result, rhs_norm, job.options.offset) / job.options.tolerance;
}

Result at_least_as_good_as(const Vector& start, Job& job, Result stopped) {
  if (start.size() != stopped.dual.size() || !(proof::dual_objective(job.problem, start).value < stopped.bound))
    return stopped;
  const proof::Bound bound = job.prover.prove(start);
  if (!(bound.value() < stopped.bound)) return stopped;
  Result result = measured(job, stopped.status, std::move(stopped.factor), {start, bound, 0});
  result.stepsize = stopped.stepsize;
  return result;
}

}  // namespace specbundle::sdp
