#include "sdp/driver/by_parts.hpp"

#include "pipeline/parts.hpp"
#include "sdp/driver/part_points.hpp"

namespace specbundle::sdp {
namespace {

// With fewer indices and rows, the interior-point model takes hardly longer than the set-up of a solve.
constexpr Index kSmallestPart = 100;
// Of the time limit.
constexpr double kLatestRetry = 0.75;

}  // namespace

ByParts::ByParts(const Problem& problem, Budget& budget, const Point& start)
    : problem_(problem), budget_(budget), parts_(proof::independent_parts(problem, kSmallestPart)), start_(&start) {
  if (!applies()) return;
  whole_ = zero_point(problem);
  if (start.dual.size() > 0) whole_.dual = start.dual;
  if (start.factor.size() > 0) whole_.factor = start.factor;
}

std::optional<Result> ByParts::operator()(const Options& options) {
  std::optional<Result> first = take_turn(options);
  if (!first || first->status != Status::time_limit || budget_.seconds() >= kLatestRetry * options.time_limit)
    return first;
  // One part needed more than its share of the time.
  std::optional<Result> second = take_turn(options);
  return second && pipeline::gives_way(*first, *second) ? second : first;
}

std::optional<Result> ByParts::take_turn(const Options& options) {
  const auto solve = [&](Index k, const Options& own) {
    Result result = solve_validated(parts_[k].problem, own, piece_of(*start_, parts_[k]));
    if (pipeline::is_ray(result)) whole_ = zero_point(problem_);
    put_piece(result, parts_[k], whole_);
    return result;
  };
  const auto whole_with = [&](Index k, const Point& piece) {
    put_piece(piece, parts_[k], whole_);
    return whole_;
  };
  Result result = pipeline::solve_in_turn({std::ssize(parts_), 0, solve, whole_with}, budget_, options);
  start_ = &whole_;
  if (result.status == Status::primal_infeasible) return infeasible_result(problem_, whole_.dual, options);
  if (result.status == Status::dual_infeasible) return unbounded_result(problem_, whole_.factor, options);
  result.dual = whole_.dual;
  result.factor = without_zero_tail(whole_.factor);
  return result;
}

}  // namespace specbundle::sdp
