#include "conic/solve.hpp"

#include "base/forecast.hpp"
#include "base/require.hpp"
#include "base/steps.hpp"
#include "base/stop_scope.hpp"
#include "base/thread_scope.hpp"
#include "base/work.hpp"
#include "conic/engine.hpp"
#include "conic/errors.hpp"
#include "pipeline/budget.hpp"
#include "pipeline/finish.hpp"
#include "proof/measure.hpp"

namespace specbundle::conic {
namespace {

// The splitting goes first if it has so many iterations for the interior-point method's work.
constexpr double kFairIterations = 1000;
constexpr double kFairWarmIterations = 300;
// Its error can stay level for long, so no forecast ends it before this share of that work.
constexpr double kShortestTrial = 0.1;
// What a bound may lose to margins, as a share of the tolerance. They are kept from an error of so many tolerances on.
constexpr double kMarginShare = 0.3;
constexpr double kNearOptimal = 300;
// After a point that was not good enough, the next is looked at when one of its errors is this share of that one's.
constexpr double kGain = 0.6;
// Once a point is optimal, its proof may take this many times the work so far.
constexpr double kProofPatience = 2;
// Any method solves a Model of so many rows in a moment.
constexpr double kFewModelRows = 500;

bool seems_convex(const ConicProgram& program) {
  UpperMatrix matrix = upper_matrix(program.cost.size(), program.quadratic);
  double largest = kLengthLostToUnderflow;
  for (Index k = 0; k < matrix.order(); ++k) largest = std::max(largest, matrix.diagonal(k) *= 2);
  for (Index k = 0; k < matrix.order(); ++k) matrix.diagonal(k) += kHalfDigits * largest;
  return SparseCholesky(matrix).factor(matrix);
}

class NativeSolve {
 public:
  NativeSolve(const ConicProgram& program, const Options& options, Budget& budget, Analysis& analysis)
      : program_(program),
        options_(options),
        budget_(budget),
        analysis_(analysis),
        form_(program),
        prover_(analysis.prover ? *analysis.prover : analysis.prover.emplace(program)) {
    prover_.go_on_with(program);
    require(prover_.is_convex() || seems_convex(program), "the quadratic objective is not convex");
  }

  void run(const Point& start, double most_work, ConicResult& best) {
    if (most_work < kInfinity && prover_.is_hopeless()) return;
    const Index variables = program_.cost.size(), rows = program_.rhs.size();
    const bool is_warm = start.dual.size() == variables + rows && start.factor.size() == 0 && start.dual.allFinite();
    const double newton_work = options_.model == BlockModel::splitting ? kInfinity : interior_point_work(form_);
    const bool splits_first = options_.model != BlockModel::interior_point &&
                              newton_work > (is_warm ? kFairWarmIterations : kFairIterations) * splitting_work(form_);
    const Iterate first = is_warm ? form_.from(start.dual.head(variables), start.dual.tail(rows)) : Iterate();
    std::unique_ptr<Engine> split = splits_first ? splitting(form_, first, analysis_.splitting) : nullptr;
    if (split && drive(*split, most_work, newton_work, best)) return;
    if (newton_work < most_work) {
      const std::unique_ptr<Engine> newton = interior_point(form_, analysis_.newton);
      if (newton && drive(*newton, most_work, kInfinity, best)) return;
    }
    if (options_.model == BlockModel::interior_point || best.status == Status::optimal) return;
    const bool is_near = pipeline::largest(best.errors) < pipeline::kFarFromOptimal;
    if (!splits_first)
      split = splitting(form_, is_near ? form_.from(best.values, best.dual) : first, analysis_.splitting);
    if (split) drive(*split, most_work, kInfinity, best);
  }

 private:
  /// Returns whether the solve is over. It leaves off where a rival that needs this work promises to be done sooner.
  bool drive(Engine& engine, double most_work, double rival_work, ConicResult& best) try {
    const Stopwatch stopwatch;
    Errors judged;
    Forecast forecast;
    const double work_before = engine.work();
    double last_work = most_work;
    bool is_over = false, is_judged = true;
    while (!is_over && engine.work() < last_work && !budget_.due()) {
      const std::optional<Engine::Estimate> estimate = engine.step();
      if (!estimate) break;
      report(*estimate);
      const double error = pipeline::largest(estimate->errors);
      forecast.record(engine.work(), error / options_.tolerance);
      // A wrong guess would waste the work so far, so it is never less.
      const double foreseen = std::max(engine.work(), forecast.remaining());
      if (foreseen > rival_work && engine.work() > kShortestTrial * rival_work) break;
      size_ = 1 + proof::size_of_objectives(estimate->objective, estimate->objective, options_.offset);
      if (error < kNearOptimal * options_.tolerance)
        engine.keep_margin(kMarginShare * options_.tolerance * size_ * form_.unit());
      const bool may_cut_off = options_.cutoff && estimate->objective - error * size_ > *options_.cutoff;
      const auto [primal, dual, gap] = estimate->errors;
      const bool has_gained = primal < kGain * judged.primal || dual < kGain * judged.dual || gap < kGain * judged.gap;
      is_judged = (error < 2 * options_.tolerance && has_gained) || may_cut_off;
      if (!is_judged) continue;
      judged = estimate->errors;
      is_over = judge(engine, best);
      if (best.status == Status::optimal) last_work = std::min(last_work, (1 + kProofPatience) * engine.work());
    }
    if (!is_judged) {
      const StopScope to_the_end;
      is_over = judge(engine, best);
    }
    budget_.spent.work += engine.work() - work_before;
    add_step({engine.name(), stopwatch.seconds()}, budget_.spent.steps);
    return is_over || budget_.due();
  } catch (const dense::Overflow&) {
    return false;
  }

  void report(const Engine::Estimate& estimate) {
    const double gap = estimate.errors.gap * (1 + 2 * std::abs(estimate.objective));
    ++budget_.spent.iterations;
    if (options_.on_progress)
      options_.on_progress(
          {budget_.spent.iterations, budget_.seconds(), estimate.objective - gap, estimate.objective, estimate.errors});
  }

  [[nodiscard]] ConicResult restored(const Iterate& at) const {
    ConicResult result{.form = ConicForm::native, .rows = form_.rhs.size()};
    std::tie(result.values, result.dual) = form_.restore(at, kMarginShare / 3 * options_.tolerance * size_);
    return result;
  }

  /// Offers the engine's point. Returns whether no better answer is needed.
  bool judge(const Engine& engine, ConicResult& best) {
    ConicResult result = restored(engine.point());
    if (!prover_.is_hopeless()) {
      ConicResult feasible = restored(engine.feasible_dual());
      const proof::Bound bound = prover_.prove(feasible.values, feasible.dual);
      if (bound.value() < bound_.value())
        std::tie(bound_, analysis_.proved_x, analysis_.proved_z) = std::tie(bound, feasible.values, feasible.dual);
      if (bound) result.dual = std::move(feasible.dual);
    }
    measure(program_, result);
    const bool may_claim = may_claim_optimum(program_, result, options_);
    // A bound that is too loose for the claim is no reason to give that up.
    for (const proof::Bound& bound : {bound_, proof::Bound()}) {
      bound.state_in(result, Goal::minimise);
      result.status = may_claim ? Status::optimal : Status::stalled;
      pipeline::finish(result, {program_.rhs.norm(), Goal::minimise}, options_);
      if (result.status != Status::stalled) break;
    }
    const bool is_finished = result.status != Status::stalled;
    if (is_finished ||
        (best.status == Status::stalled && !(pipeline::largest(best.errors) < pipeline::largest(result.errors))))
      best = std::move(result);
    if (best.status == Status::stalled) bound_.state_in(best, Goal::minimise);
    best.remark = prover_.is_hopeless()
                      ? prover_.obstacle()
                      : "no z near the optimum was found strictly inside the dual cones, which may have no such point";
    return is_finished && (best.bound_kind != BoundKind::none || prover_.is_hopeless());
  }

  const ConicProgram& program_;
  const Options& options_;
  Budget& budget_;
  Analysis& analysis_;
  Form form_;
  proof::ConicProver& prover_;
  proof::Bound bound_;
  double size_ = 1;  // of the objectives
};

}  // namespace

bool suits_interior_point(const ConicProgram& program) {
  const double variables = real(program.cost.size());
  double work = variables * variables * variables / kFlopsPerWork, model_rows = -variables;
  for (const Index order : program.semidefinite) {
    work += real(order * order) * (variables + real(order));
    model_rows += real(order * (order + 1)) / 2;
  }
  return model_rows > std::max(variables, kFewModelRows) && work < kLittleWork;
}

Point start_at(const Vector& x, const Vector& z) {
  Point start{Vector(x.size() + z.size())};
  start.dual << x, z;
  return start;
}

ConicResult solve_natively(const ConicProgram& program, const Options& options, const Point& start, Analysis& analysis,
                           double most_work) {
  Budget budget(options);
  const ThreadScope threads(
      real(std::ssize(program.matrix) + program.rhs.size()) > std::sqrt(kLittleWork) ? options.threads : 1);
  ConicResult best{.form = ConicForm::native};
  best.values.setZero(program.cost.size());
  best.dual.setZero(program.rhs.size());
  best.bound = -kInfinity;
  try {
    const StopScope stops([&] { return budget.ends_set_up(); });
    NativeSolve(program, options, budget, analysis).run(start, most_work, best);
  } catch (const Stopped&) {
    analysis = {};
    best.remark = "the solve was stopped in the middle of a step";
  }
  if (best.status == Status::stalled) best.status = budget.due().value_or(Status::stalled);
  if (best.bound_kind != BoundKind::none) best.remark.clear();
  best.start = start_at(best.values, best.dual);
  budget.account(best);
  return best;
}

}  // namespace specbundle::conic
