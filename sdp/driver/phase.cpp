#include "sdp/driver/phase.hpp"

#include "base/thread_scope.hpp"
#include "proof/measure.hpp"
#include "sdp/presolve/mapping.hpp"

namespace specbundle::sdp {
namespace {

Domain domain_of(const Reduced& problem) {
  if (problem.rhs.size() == 0 || problem.lower_bounds.maxCoeff() < 0) return {};
  return Domain::box(problem.lower_bounds, Vector::Constant(problem.rhs.size(), kInfinity));
}

}  // namespace

Phase::Phase(Session& session, std::unique_ptr<Formulation> formulation, ModelKind kind, const Point& start)
    : session_(session),
      whole_(kind == ModelKind::whole),
      workspace_{.options = session.options,
                 .random = session.random,
                 .effort = session.effort,
                 .free_threads =
                     [&session, threads = ThreadScope::threads()] {
                       return std::min(threads, session.options.threads - (session.prover.is_analysing() ? 1 : 0));
                     },
                 .report =
                     [this](const Image& image, double trace, const Vector& dual) {
                       referee_.note(dual, image, trace);
                       report(image, workspace_.problem().rhs.dot(dual), 0, false);
                     },
                 .formulation = std::move(formulation)},
      oracle_(workspace_),
      model_(make_model(kind, start)),
      referee_(session, workspace_, *model_, oracle_, whole_),
      bundle_(make_bundle(start)) {}

std::unique_ptr<SpectralModel> Phase::make_model(ModelKind kind, const Point& start) {
  if (whole_) return make_whole_model(workspace_, oracle_);
  if (!session_.options.refine) return make_classical_model(workspace_, oracle_);
  Reduced& problem = workspace_.problem();
  Factor factor = start.factor.size() > 0 ? factor_from_user(problem, start.factor) : Factor();
  if (kind == ModelKind::swept) return make_swept_model(workspace_, oracle_, factor);
  if (!problem.trace.derived()) problem.trace.value = std::max(problem.trace.value, 2 * factor.squaredNorm());
  return make_refined_model(workspace_, oracle_, std::move(factor));
}

core::ProximalBundle Phase::make_bundle(const Point& start) {
  const Reduced& problem = workspace_.problem();
  core::BundleSettings settings = model_->bundle_settings();
  if (start.stepsize > 0 && !whole_) settings.stepsize *= start.stepsize;
  const Vector centre = start.dual.size() > 0 ? dual_from_user(problem, start.dual) : Vector::Zero(problem.rows.size());
  const auto oracle = [this, first = true](const Query& query) mutable {
    Answer answer = model_->evaluate(query);
    if (!std::exchange(first, false)) referee_.observe(query.point);
    return answer;
  };
  return {oracle, *model_, domain_of(problem), centre, settings};
}

Result Phase::run(double work_limit) {
  work_limit += session_.effort.work;
  referee_.note(bundle_.centre(), {0, Vector::Zero(bundle_.centre().size())}, 0);
  std::optional<Result> result;
  if (session_.options.iteration_limit == 0) result = referee_.stop(Status::iteration_limit);
  while (!result) {
    bundle_.propose();
    raise_trace();
    const bool descent = bundle_.try_proposal();
    ++session_.effort.iterations;
    session_.effort.descent_steps += descent ? 1 : 0;
    if (session_.options.separator && !session_.stop_reason()) exchange_cuts();
    const DualPoint& best = referee_.best();
    const Reduced& problem = workspace_.problem();
    report(model_->image(), referee_.estimate(best), problem.trace.derived() ? 0 : best.lower, descent);
    checkpoint();
    result = referee_.verdict();
    if (const auto limit = limit_reached(work_limit); limit && !result) result = referee_.stop(*limit);
  }
  result->stepsize = relative_stepsize();
  return std::move(*result);
}

std::optional<Status> Phase::limit_reached(double work_limit) const {
  if (const auto reason = session_.stop_reason()) return reason;
  if (session_.effort.iterations >= session_.options.iteration_limit) return Status::iteration_limit;
  if (session_.effort.work >= work_limit || referee_.has_stalled()) return Status::stalled;
  return {};
}

double Phase::relative_stepsize() const { return whole_ ? 0 : bundle_.stepsize() / model_->bundle_settings().stepsize; }

// Kiwiel, section 5.6: a guessed trace that binds is too small.
void Phase::raise_trace() {
  constexpr double kBinding = 0.9;
  constexpr double kGrowth = 4;
  Trace& trace = workspace_.problem().trace;
  const double used = model_->primal_trace();
  if (trace.derived() || used < kBinding * trace.value) return;
  // Only the eigenvalue's part of the centre's value depends on the trace.
  const double linear = workspace_.problem().rhs.dot(bundle_.centre());
  const double growth = kGrowth * used / trace.value;
  trace.value *= growth;
  bundle_.relocate(domain_of(workspace_.problem()), bundle_.centre(),
                   linear + growth * std::max(0.0, bundle_.centre_value() - linear));
}

void Phase::exchange_cuts() {
  const Reduced& before = workspace_.problem();
  const Index rows = std::ssize(session_.problem.rows);
  const std::vector<Vector*> held = referee_.duals();
  std::vector<Vector> duals = {dual_to_user(before, bundle_.centre(), rows)};
  for (const Vector* dual : held) duals.push_back(dual_to_user(before, *dual, rows));
  if (whole_) {  // An interior point has no exact zeros.
    for (Vector& dual : duals) dual = (dual.array().abs() > 1e-12 * dual.lpNorm<Eigen::Infinity>()).select(dual, 0.0);
  }
  std::vector<Row> found = session_.options.separator(factor_to_user(before, session_.problem, model_->factor()));
  if (!session_.cuts.exchange(std::move(found), duals)) return;
  const Trace trace = before.trace;
  workspace_.formulation = session_.formulate(whole_);
  Reduced& problem = workspace_.problem();
  if (!problem.trace.derived()) problem.trace.value = trace.value;
  model_->rows_changed();
  bundle_.relocate(domain_of(problem), dual_from_user(problem, duals[0]), bundle_.centre_value());
  for (std::size_t k = 0; k < held.size(); ++k) *held[k] = dual_from_user(problem, duals[k + 1]);
  referee_.rows_changed();
}

void Phase::report(const Image& image, double dual_value, double eigenvalue, bool descent) const {
  if (!session_.options.on_progress) return;
  const double scale = workspace_.problem().value_scale();
  const Errors errors{referee_.primal_error(image), workspace_.tolerances().dual_error(eigenvalue),
                      proof::relative_gap(scale * image.objective, scale * dual_value)};
  session_.options.on_progress({session_.effort.iterations, session_.seconds(), scale * dual_value,
                                scale * image.objective, errors, model_->rank(), session_.cuts.size(), descent});
}

void Phase::checkpoint() {
  const Options& options = session_.options;
  if (!options.on_checkpoint || session_.seconds() - session_.last_checkpoint < options.checkpoint_seconds) return;
  const Reduced& problem = workspace_.problem();
  options.on_checkpoint({dual_to_user(problem, bundle_.centre(), std::ssize(session_.problem.rows)),
                         factor_to_user(problem, session_.problem, model_->factor()), session_.cuts.cuts(),
                         relative_stepsize()});
  session_.last_checkpoint = session_.seconds();
}

}  // namespace specbundle::sdp
