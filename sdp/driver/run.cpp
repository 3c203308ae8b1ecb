#include "sdp/driver/run.hpp"

#include "base/thread_scope.hpp"
#include "proof/measure.hpp"

namespace specbundle::sdp {

Run::Run(Job& job, const EngineKind& kind, std::unique_ptr<Formulation> first, const Point& start)
    : job_(job),
      kind_(kind),
      work_before_(job.budget.spent.work),
      context_{job.options, job.random, job.budget.spent, std::move(first)},
      oracle_(context_) {
  context_.free_threads = [&job, threads = ThreadScope::threads()] {
    return std::min(threads, job.options.threads - (job.prover().is_analysing() ? 1 : 0));
  };
  context_.observe = [this](const Vector& dual) { observe(dual); };
  context_.raise_trace = [this] { return raise_trace(); };
  context_.report = [this](const Image& image, double trace, const Vector& dual) {
    DualPoint point{dual.cwiseMax(formulation().problem.lower_bounds)};
    report(image, {point.dual, 0}, false);
    point.lower = (image.objective - point.dual.dot(image.rows)) / trace;
    offer(with_margin(std::move(point), image));
  };
  Reduced& problem = context_.formulation->problem;
  ReducedPoint point = problem.from_user({start.dual, start.factor});
  problem.trace.allow(2 * point.factor.squaredNorm());
  {
    const ThreadScope threads(context_.free_threads());
    engine_ = kind.make(context_, oracle_, std::move(point.factor));
  }
  context_.standing.goal = kGoalShare * formulation().allowed_gap(engine_->image().objective);
  context_.standing.cutoff = problem.own_value(job.options.cutoff.value_or(-kInfinity));
  engine_->start(point.dual.cwiseMax(problem.lower_bounds), start.stepsize);
  // Where the start is all that will be proved, its own value is the one to keep close to.
  const double value = job.options.iteration_limit == 0 ? problem.rhs.dot(engine_->centre()) : 0;
  history_ = History(with_margin({engine_->centre()}, {value, {}}));
}

Verdict Run::advance() {
  Effort& effort = job_.budget.spent;
  const bool descent = engine_->step();
  job_.begin();
  ++effort.iterations;
  effort.descent_steps += descent ? 1 : 0;
  if (history_.is_full() && !StopScope::is_due()) keep_best_point();
  // An X that the separator has not seen may break its rows, and must not be called optimal.
  const bool is_unseen = job_.options.separator && job_.reason_to_stop();
  const bool has_new_rows = job_.options.separator && !is_unseen && exchange_cuts();
  report(engine_->image(), history_.best(), descent);
  if (job_.options.on_checkpoint) job_.budget.checkpoint_if_due([this] { save_checkpoint(); });
  if (is_unseen) throw Stopped();
  const Distance distance = iterate().distance();
  if (engine_->pace().steps_are_dear && (!closest_ || distance.largest() < closest_->distance.largest()))
    closest_ = {engine_->factor(), history_.best(), distance};
  forecast_.record(effort.work - work_before_, distance.largest());
  return judge_.read(iterate(), distance, context_.standing.cutoff, has_new_rows);
}

// Kiwiel, section 5.6: a guessed trace that binds is too small.
double Run::raise_trace() {
  constexpr double kBinding = 0.9;  // A search only comes near its limit.
  constexpr double kGrowth = 4;
  Trace& trace = context_.formulation->problem.trace;
  const double before = trace.value;
  if (engine_->primal_trace() >= kBinding * before) trace.allow(kGrowth * engine_->primal_trace());
  return trace.value / before;
}

/// A twentieth of the gap hardly shows in the bound.
DualPoint Run::with_margin(DualPoint point, const Image& image) const {
  const double dual =
      point.upper < kInfinity ? formulation().estimate(point) : formulation().problem.rhs.dot(point.dual);
  const double gap = std::max(std::abs(dual - image.objective), formulation().allowed_gap(engine_->image().objective));
  point.margin = gap / 20 / formulation().problem.trace.value;
  return point;
}

void Run::observe(const Vector& dual) {
  const DualPoint point = with_margin({dual, oracle_.lower_eigenvalue(), oracle_.upper_eigenvalue()}, engine_->image());
  // A longer run never passes the point of a step that was cut short. It counts only where much would be lost.
  if (!StopScope::is_due() || last_seconds_ < 0.9 * job_.budget.seconds()) offer(point);
  last_seconds_ = job_.budget.seconds();
  history_.record(formulation(), point, engine_->pace().keeps_lowest, engine_->image());
  context_.standing = iterate().standing(context_.standing);
}

// Cuts keep the search from converging, so its short runs of Lanczos often miss the top eigenvalue.
void Run::offer(DualPoint point) {
  job_.options.separator ? history_.append(std::move(point)) : history_.offer(formulation(), std::move(point));
}

void Run::keep_best_point() {
  constexpr double kProofShare = 0.25;  // of the work since the last time
  const double work = job_.budget.spent.work - std::exchange(work_when_ranked_, job_.budget.spent.work);
  Certifier certifier(job_, formulation());
  std::vector<DualPoint> points = history_.shortlist();
  DualPoint winner = history_.latest();
  const double dense_proof = std::pow(real(order(job_.problem)), 3) / 3 / kFlopsPerWork;
  if (dense_proof <= std::max(kProofShare * work, kLittleWork)) {
    certifier.best_of(std::move(points), {}, &winner);
  } else {
    for (DualPoint& point : points)
      point = certifier.sharpened({std::move(point.dual), point.lower, kInfinity, point.margin});
    std::ranges::reverse(points);  // Of points without a bound, the latest.
    winner = std::ranges::min(points, {}, [&](const DualPoint& one) { return formulation().bound_at(one, one.upper); });
  }
  if (!StopScope::is_due()) history_.keep_only(std::move(winner));
}

std::vector<Vector> Run::held_duals() {
  std::vector<Vector> duals = {formulation().problem.to_user({engine_->centre()}).dual};
  for (const Vector* dual : history_.duals()) duals.push_back(formulation().problem.to_user({*dual}).dual);
  return duals;
}

void Run::reformulate(double perturbation, std::vector<Vector> duals) {
  const StopScope uninterrupted;  // Half way, the points would not fit the rows.
  const double trace = formulation().problem.trace.value;
  context_.formulation = job_.formulate(kind_.uses_null_spaces, perturbation);
  Reduced& problem = context_.formulation->problem;
  problem.trace.allow(trace);
  auto next = duals.begin();
  Vector centre = problem.from_user({std::move(*next)}).dual;
  for (Vector* dual : history_.duals()) *dual = problem.from_user({std::move(*++next)}).dual;
  engine_->resume(std::move(centre));
  closest_.reset();
}

bool Run::exchange_cuts() {
  std::vector<Vector> duals = held_duals();
  if (!job_.exchange_cuts(job_.options.separator(formulation().problem.to_user({.factor = engine_->factor()}).factor),
                          duals))
    return false;
  reformulate(formulation().problem.perturbation, std::move(duals));
  return true;
}

void Run::perturb(double amount) {
  reformulate(amount, held_duals());
  judge_ = Judge();
}

void Run::note_failed_proof() {
  ++context_.standing.failed_proofs;
  distrust_estimates();
}

Result Run::stop(Status status) {
  const StopScope uninterrupted;
  Candidate last = closest_ ? *closest_ : Candidate{engine_->factor(), history_.best(), iterate().distance()};
  return stopped_result(job_, iterate(), status, std::move(last), history_.shortlist());
}

void Run::report(const Image& image, const DualPoint& point, bool descent) const {
  if (!job_.options.on_progress) return;
  const Formulation& now = formulation();
  const double primal = now.problem.user_value(image.objective);
  const double dual = now.problem.user_value(now.estimate(point));
  const Errors errors{now.primal_error(now.violation(image)), now.dual_error(now.problem.trace.left_over(point.lower)),
                      proof::relative_gap(primal, dual)};
  job_.options.on_progress({job_.budget.spent.iterations, job_.budget.seconds(), dual, primal, errors, engine_->rank(),
                            job_.cuts().size(), descent});
}

void Run::save_checkpoint() const {
  ReducedPoint point = formulation().problem.to_user({engine_->centre(), engine_->factor()});
  job_.options.on_checkpoint({std::move(point.dual), std::move(point.factor), job_.cuts().rows(), engine_->stepsize()});
}

}  // namespace specbundle::sdp
