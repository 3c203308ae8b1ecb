// Makes a Result of an iterate. Every figure in it is measured on the user's problem, and every claim is proved there.
#pragma once

#include "sdp/driver/certifier.hpp"
#include "sdp/driver/iterate.hpp"

namespace specbundle::sdp {

/// A primal and a dual point of the reduced problem.
struct Candidate {
  Factor factor;
  DualPoint dual;
  Distance distance;
};

/// Drops the last columns as long as they are zero, but keeps one.
Factor without_zero_tail(Factor factor);

/// Sets the objectives, the primal error and the gap from the result's point.
void measure(const Problem& problem, Result& result);

// These two give nothing if their proof fails. The first is stalled if its errors turn out too large.
std::optional<Result> optimal_result(Job& job, const Iterate& iterate);
std::optional<Result> cutoff_result(Job& job, const Iterate& iterate);

/// Whether the y of a perturbed C is inside the cone, and near enough to an answer that lacked only its bound.
bool may_complete(const Iterate& iterate, const Result& unproved, const Options& options);
/// The X of the first with the y and the bound of the second.
Result completed(const Job& job, const Result& unproved, Result proved);

/// Where presolve has found a contradiction. Or where C = 0 and X = 0 is feasible, which no search would reach exactly.
std::optional<Result> evident_result(Job& job, const Formulation& formulation);

/// From rays in the user's terms. Nothing if they do not hold within the tolerance.
std::optional<Result> infeasible_result(const Problem& problem, const Vector& ray, const Options& options);
std::optional<Result> unbounded_result(const Problem& problem, const Factor& ray, const Options& options);

/// For a problem that facial reduction has proved infeasible. A ray that holds within the tolerance stays.
void state_infeasible_on_face(Result& result);

/// X = 0 and y = 0, for a job that is abandoned.
Result unstarted_result(const Job& job);

/// For a run that ends short of its goal. The bound is the best that `last` and `earlier` points give.
Result stopped_result(Job& job, const Iterate& iterate, Status status, Candidate last, std::vector<DualPoint> earlier);

/// For an optimal answer without a proof. Its dual error is an estimate on the reduced problem, and a huge y magnifies
/// what presolve neglects. It is stalled if the user's own Z is too far from psd.
Result with_dual_error_measured(const Job& job, Result unproved);

/// The result with the y and the cuts of its start, if they prove a better bound. It leaves the job with those cuts.
Result at_least_as_good_as(Point start, Job& job, Result stopped);

}  // namespace specbundle::sdp
