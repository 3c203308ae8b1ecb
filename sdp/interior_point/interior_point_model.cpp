// The model with P = I on every block, which is f itself.
#include "sdp/engine/block_factor.hpp"
#include "sdp/engine/bundle_method.hpp"
#include "sdp/interior_point/newton_cost.hpp"
#include "sdp/interior_point/precise_system.hpp"

namespace specbundle::sdp {
namespace {

// The proximal term leaves a primal residual of |step| / t. At this t one step is usually enough.
constexpr double kFirstStepsize = 1e14;
constexpr double kStepsizeLeap = 1e3;
constexpr double kTypicalNewtonSteps = 20;
// Where the dual has an interior, the trace of X settles long before the last digits. This growth says that it has not.
constexpr double kEscape = 4;

double newton_work(const Reduced& problem, const Options& options, double rivals) {
  // Where there is no symmetry, the search for it ends far sooner.
  constexpr double kSymmetryShare = 0.2;
  // A search on unit rows alone is over before an analysis of the pattern would be, and cuts would change the pattern.
  const bool analyses = !problem.has_only_unit_rows() && !options.separator;
  const NewtonCost cost = analyses ? cheapest_form(problem, kSymmetryShare * rivals).cost : newton_cost(problem);
  return cost.bytes <= kSpareBytes ? kTypicalNewtonSteps * cost.work : kInfinity;
}

double precise_work(const Reduced& problem, const Options& /*options*/, double /*rivals*/) {
  return kPreciseSlowdown * kTypicalNewtonSteps * newton_cost(problem).work;
}

/// It works on the chordal decomposition where that is cheaper. The run sees only the completed X.
class InteriorPointModel final : public BundleMethod {
 public:
  InteriorPointModel(const Context& context, SpectralOracle& oracle, Factor start, bool is_precise = false)
      : BundleMethod(context, oracle),
        is_precise_(is_precise),
        start_(std::move(start)),
        factor_(Factor::Zero(context.problem().order(), 1)) {
    load();
  }

  // Its stepsize says nothing of the problem, so it is neither taken from a start nor handed on.
  [[nodiscard]] double stepsize() const override { return 0; }
  [[nodiscard]] core::BundleSettings settings(double /*multiple*/) const override {
    return {.stepsize = kFirstStepsize, .max_stepsize = 1e30, .raise_centre_value = true};
  }

  [[nodiscard]] Pace pace() const override {
    return {.patience = 4,
            .ready_gap = 1,
            .steps_are_dear = true,
            .starts_afresh = true,
            .limits_dual_bias = true,
            .escapes = escapes_};
  }

  Answer evaluate(const Query& query) override {
    // Before the first step and after a stop, a rough value will do.
    if (roots_.size() == 0 || StopScope::is_due()) return oracle_.evaluate(query.point, {.max_products = 50});
    return oracle_.accept(query.point, dense_->top_eigenvalue(with_overlaps(query.point)));
  }

  // The trace constraint is left out of the subproblem. The driver then raises a above the solution's trace, which
  // makes this the solution with the constraint too.
  core::ProximalStep minimise(const core::Subproblem& subproblem) override {
    const Index rows = context_.problem().rows.size();
    const Vector centre = with_overlaps(subproblem.centre);
    SchurSystem system(*dense_, *context_.formulation, centre, subproblem.stepsize);
    if (restrains_) system.restrain_primal();
    // The overlaps' multipliers are not part of a point, and steps on orbits need a start that has their symmetry.
    if (const Factor start = std::move(start_); start.size() > 0 && !decomposed_ && !dense_->is_folded())
      restart_ = system.start_near(start);
    // Since the last subproblem only the proximal term has changed, which shows no earlier than at the waypoint.
    if (!restart_) restart_ = std::move(waypoint_);
    const auto report = [&](const PrimalDual& point) {
      context_.report({dense_->cost.dot(point.primal), dense_->apply(point.primal).head(rows)}, point.primal.trace(),
                      point.dual.head(rows));
    };
    const auto precise = is_precise_ ? precise_system(*dense_, system, subproblem.stepsize) : nullptr;
    InteriorPointOutcome outcome =
        solve_interior_point(precise ? *precise : system, report, std::exchange(restart_, {}));
    context_.effort.work += real(outcome.steps) * step_work_;
    solved_ = outcome.error <= 1;
    waypoint_ = std::move(outcome.waypoint);
    const double trace = outcome.point.primal.trace();
    escapes_ = restrains_ || (waypoint_ && trace > kEscape * waypoint_->primal.trace());
    // The path led through so large an X that doubles ran out. It is not walked again.
    if (!solved_ && !restrains_ && !is_precise_ && !system.is_accurate() &&
        trace > kEscape * system.start().primal.trace()) {
      restrains_ = true;
      waypoint_.reset();
    }
    dual_ = outcome.point.dual;
    roots_ = dense_->factor_of(outcome);
    factor_ = completed(roots_);
    image_ = context_.map().image(factor_);
    return {linearisation(image_), dual_.head(rows)};
  }

  // A solved subproblem leaves only the proximal term's error. An unsolved one needs more regularisation.
  [[nodiscard]] std::optional<double> preferred_stepsize(double current) const override {
    return solved_ ? current * kStepsizeLeap : current / kStepsizeLeap;
  }

  // An interior point has full rank. Its small eigenvalues only keep it inside.
  [[nodiscard]] std::optional<Factor> trimmed(const Factor& factor) const override {
    const bool by_cliques = decomposed_ && factor.size() == factor_.size() && factor == factor_ && roots_.size() > 0;
    BlockFactor result;
    result.matrix = by_cliques ? roots_ : factor;
    result.align(by_cliques ? *decomposed_ : context_.problem(), context_.options.max_rank);
    result.resize(result.largest_rank(0.1 * context_.options.tolerance));
    return by_cliques ? completed(std::move(result.matrix)) : std::move(result.matrix);
  }

  [[nodiscard]] Factor factor() const override { return factor_; }
  [[nodiscard]] const Image& image() const override { return image_; }
  [[nodiscard]] double primal_trace() const override { return factor_.squaredNorm(); }
  [[nodiscard]] Index rank() const override { return factor_.cols(); }

  void data_changed() override {
    load();
    solved_ = false;
    // Cuts change the rows, but a perturbation of C leaves all as it was up to the waypoint.
    if (!context_.options.separator) restart_ = std::move(waypoint_);
    waypoint_.reset();
    if (restart_ && !dense_->fits(*restart_)) restart_.reset();
  }

 private:
  void load() {
    NewtonForm form =
        is_precise_ ? NewtonForm{.cost = newton_cost(context_.problem())} : cheapest_form(context_.problem());
    decomposed_ = std::move(form.decomposed);
    step_work_ = form.cost.work * (is_precise_ ? kPreciseSlowdown : 1);
    dense_.emplace(own_problem(), std::move(form.symmetry), form.orders);
    roots_ = Factor();
    dual_ = Vector::Zero(dense_->rhs.size());
    image_ = context_.map().image(factor_);
  }

  [[nodiscard]] const Reduced& own_problem() const { return decomposed_ ? *decomposed_ : context_.problem(); }

  [[nodiscard]] Vector with_overlaps(const Vector& dual) const {
    Vector all = dual_;
    all.head(dual.size()) = dual;
    return all;
  }

  [[nodiscard]] Factor completed(Factor factor) const {
    if (!decomposed_) return factor;
    return decomposed_->to_user({.factor = std::move(factor)}).factor;
  }

  bool is_precise_;
  Factor start_;
  std::optional<Reduced> decomposed_;
  std::optional<DenseProblem> dense_;
  std::optional<PrimalDual> waypoint_, restart_;
  Vector dual_;   // with the multipliers of the overlaps
  Factor roots_;  // of the blocks of own_problem()
  Factor factor_;
  Image image_;
  double step_work_ = 0;
  bool solved_ = false;
  bool escapes_ = false;
  bool restrains_ = false;
};

std::unique_ptr<Engine> make_precise_model(const Context& context, SpectralOracle& oracle, Factor&& start) {
  return std::make_unique<InteriorPointModel>(context, oracle, std::move(start), true);
}

}  // namespace

const EngineKind kInteriorPointModel{.name = "interior-point model",
                                     .make = make_engine<InteriorPointModel>,
                                     .work = newton_work,
                                     .uses_null_spaces = false};
const EngineKind kPreciseModel{.name = "interior-point model in double-double",
                               .make = make_precise_model,
                               .work = precise_work,
                               .uses_null_spaces = false};

}  // namespace specbundle::sdp
