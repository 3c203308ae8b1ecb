#include "sdp/driver/run.hpp"

#include "base/thread_scope.hpp"
#include "proof/measure.hpp"

namespace specbundle::sdp {
namespace {

Domain domain_of(const Reduced& problem) {
  if (problem.rhs.size() == 0 || problem.lower_bounds.maxCoeff() < 0) return {};
  return Domain::box(problem.lower_bounds, Vector::Constant(problem.rhs.size(), kInfinity));
}

}  // namespace

Run::Run(Job& job, const Stage& stage, std::unique_ptr<Formulation> first, const Point& start)
    : job_(job),
      stage_(stage),
      work_before_(job.effort.work),
      context_{job.options, job.random, job.effort, std::move(first)},
      oracle_(context_) {
  context_.free_threads = [&] {
    return std::min(stage.threads, job.options.threads - (job.prover.is_analysing() ? 1 : 0));
  };
  context_.report = [this](const Image& image, double trace, const Vector& dual) {
    DualPoint point{dual.cwiseMax(formulation().problem.lower_bounds)};
    report(image, {point.dual, 0}, false);
    point.lower = (image.objective - point.dual.dot(image.rows)) / trace;
    history_.offer(formulation(), with_margin(std::move(point), image));
  };
  Reduced& problem = context_.formulation->problem;
  ReducedPoint point = problem.from_user({start.dual, start.factor});
  problem.trace.allow(2 * point.factor.squaredNorm());
  model_ = stage.make_model(context_, oracle_, std::move(point.factor));
  context_.standing.goal = kGoalShare * formulation().allowed_gap(model_->image().objective);
  context_.standing.cutoff = job.options.cutoff.value_or(-kInfinity) / problem.value_scale();

  core::BundleSettings settings = model_->bundle_settings();
  if (start.stepsize > 0 && !model_->pace().is_exact) settings.stepsize *= start.stepsize;
  const auto evaluate = [this](const Query& query) {
    Answer answer = model_->evaluate(query);
    if (bundle_) observe(query.point);  // The start has no X to be measured with.
    return answer;
  };
  bundle_ = std::make_unique<core::ProximalBundle>(evaluate, *model_, domain_of(problem), point.dual, settings);
  // Where the start is all that will be proved, its own value is the one to keep close to.
  const double value = job.options.iteration_limit == 0 ? problem.rhs.dot(bundle_->centre()) : 0;
  history_ = History(with_margin({bundle_->centre()}, {value, {}}));
}

Result Run::to_the_end() {
  std::optional<Result> result;
  try {
    for (Judge judge; !result && job_.options.iteration_limit > 0;) result = advance(judge);
  } catch (const Stopped&) {
    // The point from before the step stands.
  }
  return result ? with_stepsize(std::move(*result)) : end_now();
}

Result Run::end_now() {
  return with_stepsize(stop(job_.options.iteration_limit == 0 ? Status::iteration_limit : job_.cause_of_stop()));
}

std::optional<Result> Run::advance(Judge& judge) {
  const bool descent = step();
  // An X that the separator has not seen may break its rows, and must not be called optimal.
  const bool is_unseen = job_.options.separator && job_.reason_to_stop();
  const bool has_new_rows = job_.options.separator && !is_unseen && exchange_cuts();
  report(model_->image(), history_.best(), descent);
  if (job_.checkpoint_is_due()) save_checkpoint();
  if (is_unseen) return stop(job_.cause_of_stop());
  const Distance distance = iterate().distance();
  keep_closest(distance);
  forecast_.record(job_.effort.work - work_before_, distance.largest());
  const Verdict verdict = judge.read(iterate(), distance, context_.standing.cutoff, has_new_rows);
  std::optional<Result> result = try_answers(verdict, distance);
  if (const auto reason = reason_to_stop(verdict); reason && !result) result = stop(*reason);
  if (!result || result->status != Status::optimal || result->bound_kind >= BoundKind::probabilistic || unproved_ ||
      formulation().problem.trace.derived() || formulation().seeks_feasibility || job_.reason_to_stop())
    return result;
  aim_inside(std::move(*result));
  judge = Judge();
  return {};
}

Result Run::with_stepsize(Result result) const {
  result.stepsize = relative_stepsize();
  return result;
}

bool Run::step() {
  const core::Step taken = bundle_->iterate([this](const core::Proposal& /*proposal*/) {
    raise_trace();
    return false;  // The judge needs the oracle's answer too, so it decides after the step.
  });
  ++job_.effort.iterations;
  job_.effort.descent_steps += taken == core::Step::descent ? 1 : 0;
  return taken == core::Step::descent;
}

// Kiwiel, section 5.6: a guessed trace that binds is too small.
void Run::raise_trace() {
  constexpr double kBinding = 0.9;  // A search only comes near its limit.
  constexpr double kGrowth = 4;
  Reduced& problem = context_.formulation->problem;
  const double before = problem.trace.value;
  if (model_->primal_trace() < kBinding * before || !problem.trace.allow(kGrowth * model_->primal_trace())) return;
  // Only the eigenvalue's part of the centre's value depends on the trace.
  const double linear = problem.rhs.dot(bundle_->centre());
  bundle_->relocate(domain_of(problem), bundle_->centre(),
                    linear + problem.trace.value / before * std::max(0.0, bundle_->centre_value() - linear));
}

/// A twentieth of the gap hardly shows in the bound.
DualPoint Run::with_margin(DualPoint point, const Image& image) const {
  const double dual =
      point.upper < kInfinity ? formulation().estimate(point) : formulation().problem.rhs.dot(point.dual);
  const double gap = std::max(std::abs(dual - image.objective), formulation().allowed_gap(model_->image().objective));
  point.margin = gap / 20 / formulation().problem.trace.value;
  return point;
}

void Run::observe(const Vector& dual) {
  const DualPoint point = with_margin({dual, oracle_.lower_eigenvalue(), oracle_.upper_eigenvalue()}, model_->image());
  // A longer run never passes the point of a step that was cut short. It counts only where much would be lost.
  if (!StopScope::is_due() || last_seconds_ < 0.9 * job_.seconds()) history_.offer(formulation(), point);
  last_seconds_ = job_.seconds();
  history_.record(formulation(), point, model_->pace().keeps_lowest);
  context_.standing = iterate().standing(context_.standing);
}

std::vector<Vector> Run::held_duals() {
  std::vector<Vector> duals = {formulation().problem.to_user({bundle_->centre()}).dual};
  for (const Vector* dual : history_.duals()) duals.push_back(formulation().problem.to_user({*dual}).dual);
  return duals;
}

void Run::reformulate(double perturbation, std::vector<Vector> duals) {
  const StopScope uninterrupted;  // Half way, the points would not fit the rows.
  const double trace = formulation().problem.trace.value;
  context_.formulation = job_.formulate(stage_.uses_null_spaces, perturbation);
  Reduced& problem = context_.formulation->problem;
  problem.trace.allow(trace);
  auto next = duals.begin();
  Vector centre = problem.from_user({std::move(*next)}).dual;
  for (Vector* dual : history_.duals()) *dual = problem.from_user({std::move(*++next)}).dual;
  model_->data_changed();
  bundle_->relocate(domain_of(problem), std::move(centre), bundle_->centre_value());
  closest_.reset();
}

bool Run::exchange_cuts() {
  std::vector<Vector> duals = held_duals();
  if (!job_.cuts.exchange(job_.options.separator(formulation().problem.to_user({.factor = model_->factor()}).factor),
                          duals))
    return false;
  reformulate(formulation().problem.perturbation, std::move(duals));
  return true;
}

void Run::aim_inside(Result unproved) {
  const double trace = std::max(model_->primal_trace(), 1.0);
  unproved_ = std::move(unproved);
  last_chance_ = job_.effort.work + work_for_bound(stage_, forecast_.spent());
  reformulate(2 * kPerturbedShare * iterate().allowed_gap() / trace, held_duals());
}

void Run::keep_closest(const Distance& distance) {
  if (!model_->pace().is_exact) return;
  if (!closest_ || distance.largest() < closest_->distance.largest())
    closest_ = {model_->factor(), history_.best(), distance};
}

std::optional<Result> Run::try_answers(const Verdict& verdict, const Distance& distance) {
  const Reduced& problem = formulation().problem;
  const bool may_be_done = verdict.may_be_optimal || verdict.may_be_inside;
  const bool completes = unproved_ && !job_.options.separator && may_complete(iterate(), *unproved_, job_.options);
  if (may_be_done || completes) {
    auto result = optimal_result(job_, iterate(), distance);
    if (result && unproved_ && result->bound_kind < BoundKind::probabilistic) result.reset();
    if (result && completes) {
      if (Result joint = completed(*unproved_, *result); is_accurate(job_, joint)) return joint;
    }
    if (may_be_done && result && is_accurate(job_, *result)) return result;
    // The model's X is optimal, and R has too few columns for it.
    if (may_be_done && result && is_capped(*result, job_.options) && result->errors.primal > 2 * job_.options.tolerance)
      return stop(Status::stalled);
    if (may_be_done && (!result || result->errors.dual > job_.options.tolerance)) {
      ++context_.standing.failed_proofs;
      history_.distrust_best();
    }
  }
  if (verdict.may_pass_cutoff) {
    if (auto result = cutoff_result(job_, iterate())) return result;
    history_.distrust_best();
  }
  if (verdict.may_be_unbounded) {
    if (auto result = unbounded_result(job_, problem.to_user({.factor = model_->factor(), .is_ray = true}).factor))
      return result;
  }
  if (verdict.may_be_infeasible) return infeasible_result(job_, Certifier(job_, formulation()).ray(history_.latest()));
  return {};
}

std::optional<Status> Run::reason_to_stop(const Verdict& verdict) const {
  if (verdict.cannot_pass_cutoff && job_.options.give_up) return Status::cutoff_unreachable;
  if (const auto reason = job_.reason_to_stop()) return reason;
  if (job_.effort.iterations >= job_.options.iteration_limit) return Status::iteration_limit;
  if (verdict.has_stalled || should_yield()) return Status::stalled;
  return {};
}

bool Run::should_yield() const {
  if (unproved_) return job_.effort.work >= last_chance_;
  return yields_to_rival(stage_, forecast_.spent(), forecast_.remaining());
}

Result Run::stop(Status status) {
  const StopScope uninterrupted;
  if (unproved_) return std::move(*unproved_);
  Candidate last = closest_ ? *closest_ : Candidate{model_->factor(), history_.best(), iterate().distance()};
  return stopped_result(job_, iterate(), status, std::move(last), history_.shortlist());
}

void Run::report(const Image& image, const DualPoint& point, bool descent) const {
  if (!job_.options.on_progress) return;
  const Formulation& now = formulation();
  const double primal = now.problem.value_scale() * image.objective;
  const double dual = now.problem.value_scale() * now.estimate(point);
  const Errors errors{now.primal_error(now.violation(image)), now.dual_error(now.problem.trace.left_over(point.lower)),
                      proof::relative_gap(primal, dual)};
  job_.options.on_progress(
      {job_.effort.iterations, job_.seconds(), dual, primal, errors, model_->rank(), job_.cuts.size(), descent});
}

void Run::save_checkpoint() const {
  ReducedPoint point = formulation().problem.to_user({bundle_->centre(), model_->factor()});
  job_.options.on_checkpoint({std::move(point.dual), std::move(point.factor), job_.cuts.cuts(), relative_stepsize()});
}

/// That of an exact step says nothing of the problem.
double Run::relative_stepsize() const {
  return model_->pace().is_exact ? 0 : bundle_->stepsize() / model_->bundle_settings().stepsize;
}

}  // namespace specbundle::sdp
