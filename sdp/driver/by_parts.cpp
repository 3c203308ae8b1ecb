#include "sdp/driver/by_parts.hpp"

#include "base/steps.hpp"
#include "proof/running_sum.hpp"
#include "proof/split.hpp"
#include "sdp/driver/answers.hpp"
#include "sdp/driver/schedule.hpp"

namespace specbundle::sdp {
namespace {

using proof::Part;

// With fewer indices and rows, the interior-point model takes hardly longer than the set-up of a solve.
constexpr Index kSmallestPart = 100;
// Each part's errors are relative to 1 plus its size, and that 1 counts only once in the whole.
constexpr double kToleranceShare = 0.7;
// Of the time limit.
constexpr double kLatestRetry = 0.75;

Point zero_point(const Problem& problem) {
  return {Vector::Zero(std::ssize(problem.rows)), Factor::Zero(order(problem), 1)};
}

Point piece_of(const Point& whole, const Part& part) {
  Point piece;
  if (whole.dual.size() > 0) piece.dual = whole.dual(part.rows);
  if (whole.factor.size() == 0) return piece;
  // A checkpoint has zeros for the parts that were yet to start.
  if (Factor factor = whole.factor(part.indices, Eigen::indexing::all); !factor.isZero(0))
    piece.factor = without_zero_tail(std::move(factor));
  return piece;
}

void put_piece(const Point& piece, const Part& part, Point& whole) {
  const Index columns = std::max(whole.factor.cols(), piece.factor.cols());
  whole.factor.conservativeResizeLike(Factor::Zero(whole.factor.rows(), columns));
  whole.factor(part.indices, Eigen::indexing::all).setZero();
  whole.factor(part.indices, Eigen::seqN(0, piece.factor.cols())) = piece.factor;
  whole.dual(part.rows) = piece.dual;
}

std::optional<Result> ray_of_whole(const Job& job, const Part& part, const Result& ray) {
  Point whole = zero_point(job.problem);
  put_piece(ray, part, whole);
  return ray.status == Status::primal_infeasible ? infeasible_result(job, whole.dual)
                                                 : unbounded_result(job, whole.factor);
}

void count(const Result& part, Effort& effort) {
  effort.iterations += part.iterations;
  effort.descent_steps += part.descent_steps;
  effort.matvecs += part.matvecs;
  effort.gradients += part.gradients;
  add_steps(part.steps, effort.steps);
}

std::optional<Result> solve_in_turn(Job& job, Budget& budget, std::vector<Part>& parts, const Point& start,
                                    double tolerance) {
  Point whole = zero_point(job.problem);
  if (start.dual.size() > 0) whole.dual = start.dual;
  if (start.factor.size() > 0) whole.factor = start.factor;
  Options shared = job.options;
  shared.tolerance = tolerance;
  shared.failure_probability = job.prover.take_chance();
  proof::RunningSum sum(budget, std::move(shared), std::ssize(parts));
  double dual_error = 0;
  for (Part& part : parts) {
    Options options = sum.next_options();
    if (options.on_checkpoint) {
      options.on_checkpoint = [&](const Point& piece) {
        put_piece(piece, part, whole);
        job.options.on_checkpoint(whole);
      };
    }
    const Result result = solve_validated(part.problem, options, piece_of(start, part));
    count(result, job.effort);
    if (result.status == Status::primal_infeasible || result.status == Status::dual_infeasible)
      return ray_of_whole(job, part, result);
    sum.add(result);
    dual_error = std::max(dual_error, result.errors.dual);
    put_piece(result, part, whole);
    if (job.checkpoint_is_due()) job.options.on_checkpoint(whole);
  }
  Result result = sum.total();
  result.dual = std::move(whole.dual);
  result.factor = without_zero_tail(std::move(whole.factor));
  result.errors.dual = dual_error;
  measure(job.problem, result);
  return result;
}

}  // namespace

std::optional<Result> solve_by_parts(Job& job, const Point& start) {
  if (job.options.separator) return {};  // A cut could join two parts.
  std::vector<Part> parts = proof::independent_parts(job.problem, kSmallestPart);
  if (parts.empty()) return {};
  const auto falls_short = [&](const Result& result) {
    if (result.status == Status::time_limit) return job.seconds() < kLatestRetry * job.options.time_limit;
    return result.status == Status::optimal && !is_accurate(job, result);
  };
  double tolerance = kToleranceShare * job.options.tolerance;
  Budget budget(job.options, job.stopwatch());
  std::optional<Result> result = solve_in_turn(job, budget, parts, start, tolerance);
  if (!result || !falls_short(*result)) return result;
  // The parts' values cancel each other or the offset, or one part needed more than its share of the time.
  if (result->status == Status::optimal) tolerance *= std::max(0.5 / shortfall(job, *result), kUnitRoundoff);
  result->status = Status::stalled;
  std::optional<Result> next = solve_in_turn(job, budget, parts, *result, tolerance);
  if (!next) return result;
  if (next->status == Status::optimal && falls_short(*next)) next->status = Status::stalled;
  return better_of(std::move(*result), std::move(*next));
}

}  // namespace specbundle::sdp
