#include "modelling/conic_verdict.hpp"

#include "conic/errors.hpp"
#include "pipeline/budget.hpp"
#include "pipeline/finish.hpp"

namespace specbundle::modelling {
namespace {

using conic::error_beyond_rounding;
using conic::lies_inside;
using conic::may_claim_optimum;

// The error of x is about the root of the tolerance, and users expect four or five digits. Up to this size, a solve
// takes about as long as a modelling language does to state the program.
constexpr Index kLargestPolished = 500;
constexpr double kPolishedTolerance = 1e-10;

ConicResult polished(const ConicProgram& program, const Options& options, ConicForm form, const Point& start,
                     bool may_polish, Budget& budget, ConicAnalysis& analysis) {
  const auto solve = [&](const Options& own) { return solve_conic(program, own, form, start, analysis); };
  ConicResult first = budget.run_attaining(options, solve);
  if (!may_polish || first.status != Status::optimal || program.rhs.size() + program.cost.size() > kLargestPolished)
    return first;
  Options finer = options;
  finer.tolerance = kPolishedTolerance;
  ConicResult second = budget.run(finer, solve);
  // Even without a proof, a ray casts doubt on an answer that needs the tolerance.
  const bool is_refuted =
      second.status == Status::primal_infeasible && !second.infeasibility_proved && lies_inside(program, first);
  if (pipeline::is_ray(second)) return is_refuted ? first : second;
  if (second.attained_kind == BoundKind::none)
    std::tie(second.attained, second.attained_kind) = std::pair(first.attained, first.attained_kind);
  if (second.status != Status::optimal && !may_claim_optimum(program, second, options)) return first;
  second.status = Status::optimal;
  pipeline::finish(second, {program.rhs.norm(), Goal::minimise}, options);
  const bool is_better = second.status != Status::stalled &&
                         (second.bound_kind != BoundKind::none || first.bound_kind == BoundKind::none) &&
                         pipeline::largest(second.errors) < pipeline::largest(first.errors);
  return is_better ? second : first;
}

}  // namespace

ConicVerdict settle_conic(const ConicProgram& program, const Options& options, ConicForm form, const Point& start,
                          bool may_polish, ConicAnalysis& analysis) {
  Budget budget(options);
  ConicVerdict verdict{polished(program, options, form, start, may_polish, budget, analysis)};
  if (verdict.result.status == Status::dual_infeasible) {
    ConicProgram constraints = program;
    constraints.cost.setZero();
    constraints.constant = 0;
    constraints.quadratic.clear();
    Options plain = options;
    plain.cutoff = plain.trace_bound = {};
    plain.on_progress = {};
    plain.offset = 0;
    ConicAnalysis fresh;
    ConicResult found = polished(constraints, plain, form, {}, may_polish, budget, fresh);
    verdict.is_feasible = found.status == Status::optimal;
    if (found.status == Status::primal_infeasible) verdict.result = std::move(found);
  }
  if (verdict.result.status == Status::stalled) verdict.stalled_error = error_beyond_rounding(program, verdict.result);
  budget.account(verdict.result);
  return verdict;
}

}  // namespace specbundle::modelling
