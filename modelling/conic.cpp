#include "specbundle/conic.hpp"

#include <algorithm>
#include <cmath>

#include "base/arithmetic.hpp"
#include "base/require.hpp"
#include "base/work.hpp"
#include "conic/errors.hpp"
#include "conic/rays.hpp"
#include "modelling/conic_attain.hpp"
#include "modelling/conic_forms.hpp"
#include "modelling/conic_part.hpp"
#include "modelling/conic_tangents.hpp"
#include "pipeline/finish.hpp"
#include "proof/bound.hpp"
#include "proof/measure.hpp"

namespace specbundle {
namespace modelling {
namespace {

// For a bound that an answer lacks.
constexpr double kWorkForBound = 20 * kLittleWork;

void validate(const ConicProgram& program) {
  require(program.equalities >= 0 && program.inequalities >= 0 && program.exponential >= 0,
          "the number of rows of a cone is negative");
  double rows = static_cast<double>(program.equalities) + static_cast<double>(program.inequalities);
  rows += 3 * (static_cast<double>(program.exponential) + static_cast<double>(program.power.size()));
  for (const double exponent : program.power)
    require(exponent > 0 && exponent < 1, "a power cone's exponent must lie between 0 and 1");
  require(program.relative_error >= 0 && program.relative_error < kInfinity,
          "relative_error is negative or not finite");
  for (const auto* orders : {&program.second_order, &program.semidefinite}) {
    for (const Index order : *orders) {
      require(order > 0, "a cone's order must be positive");
      const auto size = static_cast<double>(order);
      rows += orders == &program.semidefinite ? size * size : size;
    }
  }
  require(rows == static_cast<double>(program.rhs.size()), "the cones do not have as many rows as rhs");
  require(program.rhs.size() + program.cost.size() <= kLargestOrder, "the program exceeds the limit on its size");
  require(program.cost.allFinite() && std::isfinite(program.constant), "cost has a value that is not finite");
  require(program.rhs.allFinite(), "rhs has a value that is not finite");
  for (const auto& [row, col, value] : program.matrix) {
    require(row >= 0 && row < program.rhs.size() && col >= 0 && col < program.cost.size(),
            "matrix has an index outside rhs or cost");
    require(std::isfinite(value), "matrix has a value that is not finite");
  }
  for (const auto& [row, col, value] : program.quadratic) {
    require(std::min(row, col) >= 0 && std::max(row, col) < program.cost.size(), "quadratic has an index outside cost");
    require(std::abs(value) <= kLargestValue, "quadratic has a value that is not finite or exceeds 1e150");
  }
}

/// The ways to solve one program. Each runs through the budget.
class Routes {
 public:
  Routes(const ConicProgram& program, const Options& options, Budget& budget, ConicAnalysis& analysis)
      : program_(program), options_(options), budget_(budget), analysis_(analysis) {}

  ConicResult solve(ConicForm form, const Point& start) {
    if (form == ConicForm::native) return with_rays(natively(start));
    if (!has_model(program_)) return suits_tangents(program_) ? by_tangents() : with_rays(natively(start));
    if (form != ConicForm::automatic) return as_model({form}, start);
    const std::vector<ConicForm> forms =
        options_.cutoff ? std::vector{ConicForm::primal} : affordable_forms(program_, analysis_);
    const bool is_model_first = options_.trace_bound || options_.model == BlockModel::low_rank ||
                                options_.model == BlockModel::bundle || suits_model(program_, forms[0], analysis_);
    ConicResult result = is_model_first ? as_model(forms, start) : natively(start);
    if (result.status != Status::stalled || budget_.due()) return result;
    ConicResult next = is_model_first ? natively({}, kWorkForBound) : as_model(forms, {});
    return pipeline::gives_way(result, next, Goal::minimise) ? next : result;
  }

  /// A constraint that can be loosened at no cost keeps every z on the boundary of its cone, where rounding spoils the
  /// proof. The program without the idle constraints has the same optimum, and any bound on it holds.
  void seek_bound(ConicResult& result) {
    if (!lacks_bound(result)) return;
    ConicPart part = part_used_by(program_, result.dual, false);
    ConicProgram& relaxed = part.program;
    if (std::ssize(part.rows) == program_.rhs.size()) return;
    relaxed.cost = program_.cost;
    relaxed.constant = program_.constant;
    relaxed.quadratic = program_.quadratic;
    conic::Analysis fresh;
    const Point start = conic::start_at(result.values, result.dual(part.rows));
    take_bound(budget_.run(options_,
                           [&](const Options& own) {
                             return conic::solve_natively(relaxed, own, start, fresh, kWorkForBound);
                           }),
               result);
  }

 private:
  [[nodiscard]] bool lacks_bound(const ConicResult& result) const {
    return result.status == Status::optimal && result.bound_kind == BoundKind::none && !budget_.due();
  }

  /// Unless it is too loose for the result's claim. One that lies beyond the result's objective refutes that.
  void take_bound(const ConicResult& other, ConicResult& result) const {
    if (other.status != Status::optimal || other.bound_kind == BoundKind::none) return;
    const double size = 1 + proof::size_of_objectives(result.primal_objective, other.bound, options_.offset);
    const double gap = (result.primal_objective - other.bound) / size, both_tolerances = 2 * options_.tolerance;
    if (gap > both_tolerances) return;
    conic::TightestBound tightest;
    tightest.learn(other);
    tightest.give_to(result);
    if (gap < -both_tolerances) result.status = Status::stalled;
  }

  ConicResult natively(const Point& start, double most_work = kInfinity) {
    return budget_.run(options_, [&](const Options& own) {
      return conic::solve_natively(program_, own, start, analysis_.native, most_work);
    });
  }

  ConicResult by_tangents() {
    ConicResult result = budget_.run(options_, [&](const Options& own) { return solve_by_tangents(program_, own); });
    if (result.status != Status::stalled && !lacks_bound(result)) return result;
    const bool is_near = pipeline::largest(result.errors) < pipeline::kFarFromOptimal;
    ConicResult next = with_rays(natively(is_near ? conic::start_at(result.values, result.dual) : Point()));
    return pipeline::gives_way(result, next, Goal::minimise) ? next : result;
  }

  ConicResult with_rays(ConicResult result) {
    if (result.status == Status::stalled) conic::seek_ray(program_, options_, budget_, result);
    return result;
  }

  ConicResult as_model(const std::vector<ConicForm>& forms, const Point& start) {
    ConicResult result = budget_.run_attaining(
        options_, [&](const Options& own) { return solve_in_forms(program_, own, forms, start, analysis_); });
    if (lacks_bound(result)) take_bound(natively(conic::start_at(result.values, result.dual), kWorkForBound), result);
    return result;
  }

  const ConicProgram& program_;
  const Options& options_;
  Budget& budget_;
  ConicAnalysis& analysis_;
};

/// A ray that is 0 on some cones lies on the boundary, where rounding spoils its proof. Without them it need not.
void seek_proof(const ConicProgram& program, const Options& options, bool only_inside, Budget& budget,
                ConicResult& result) {
  const ConicPart part = part_used_by(program, result.dual, only_inside);
  const Options plain{.tolerance = options.tolerance, .threads = options.threads, .seed = options.seed};
  ConicResult found;
  found.dual.setZero(part.program.rhs.size());
  if (has_model(part.program)) {
    found = budget.run(plain, [&](const Options& own) {
      ConicAnalysis analysis;
      return solve_in_forms(part.program, own, affordable_forms(part.program, analysis), {}, analysis);
    });
  } else {
    conic::seek_ray(part.program, plain, budget, found);
  }
  if (found.status != Status::primal_infeasible || !found.infeasibility_proved) return;
  if (!found.proved_without_ray) {
    result.dual.setZero();
    result.dual(part.rows) = found.dual;
  }
  result.infeasibility_proved = true;
  result.proved_without_ray = found.proved_without_ray;
  result.least_solution_size = found.least_solution_size;
  result.remark = found.remark;
}

}  // namespace

ConicResult solve_conic(const ConicProgram& program, const Options& options, ConicForm form, const Point& start,
                        ConicAnalysis& analysis) {
  Budget budget(options);
  const StandardArithmetic arithmetic;
  validate(program);
  require(!options.separator, "a conic program takes no separator");
  require(form == ConicForm::automatic || form == ConicForm::native || has_model(program),
          "the primal and the dual form take no exponential or power cone, and no product in the objective");
  Routes routes(program, options, budget, analysis);
  ConicResult result = routes.solve(form, start);
  routes.seek_bound(result);
  for (const bool only_inside : {false, true}) {
    const bool is_unproved = result.status == Status::primal_infeasible && !result.infeasibility_proved;
    if (is_unproved && !budget.due() && !(only_inside && program.second_order.empty()))
      seek_proof(program, options, only_inside, budget, result);
  }
  proof::bound_if_infeasible(result, Goal::minimise);
  result.factor = {};
  budget.account(result);
  if (result.attained_kind != BoundKind::none) return result;
  const std::optional<proof::InnerConicPoint> point = find_inner_point(program, result, options);
  result.attained = point ? point->value : kInfinity;
  result.attained_kind = point ? BoundKind::certified : BoundKind::none;
  result.seconds = budget.seconds();
  return result;
}

}  // namespace modelling

ConicResult solve_conic(const ConicProgram& program, const Options& options, ConicForm form,
                        Point start) {  // NOLINT(performance-unnecessary-value-param): the public signature
  modelling::ConicAnalysis analysis;
  return modelling::solve_conic(program, options, form, start, analysis);
}

}  // namespace specbundle
