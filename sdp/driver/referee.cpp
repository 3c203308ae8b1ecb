#include "sdp/driver/referee.hpp"

#include "base/stop_scope.hpp"
#include "sdp/model/block_factor.hpp"
#include "sdp/presolve/mapping.hpp"

namespace specbundle::sdp {
namespace {

// Shares of the allowed gap. A proof is tried when the estimate is within kGoalShare, or twice in a row within kNear.
// It aims at kFirstAim, where the bound is within the tolerance of the optimum itself, and then at kLastAim.
constexpr double kNear = 0.8;
constexpr double kFirstAim = 0.5;
constexpr double kLastAim = 0.97;
// The aims drop by up to this where an answer has shown that the model overstates <C,X>, as floats can make it do.
constexpr double kMostOverstatement = 0.15;
// A run that can get no further counts as optimal only if its leak is within this many tolerances.
constexpr double kTolerableLeak = 20;

}  // namespace

Referee::Referee(Session& session, Workspace& workspace, SpectralModel& model, SpectralOracle& oracle, bool whole)
    : session_(session),
      workspace_(workspace),
      model_(model),
      oracle_(oracle),
      finisher_(session.problem, session.options, session.prover, session.deadline),
      shortlist_(finisher_),
      whole_(whole) {
  workspace_.standing.goal = kGoalShare * allowed_gap();
  workspace_.standing.cutoff = session.options.cutoff.value_or(-kInfinity) / workspace.problem().value_scale();
}

double Referee::estimate(const DualPoint& point) const {
  const Reduced& problem = workspace_.problem();
  return problem.trace.derived() ? dual_value(problem, point.dual, point.lower) : problem.rhs.dot(point.dual);
}

double Referee::primal_error(const Image& image) const {
  const Reduced& problem = workspace_.problem();
  return workspace_.tolerances().primal_error((image.rows - problem.rhs).cwiseMax(problem.lower_bounds));
}

double Referee::allowed_gap() const { return workspace_.tolerances().allowed_gap(model_.image().objective); }

double Referee::ceiling_for(double dual_value) const {
  const Reduced& problem = workspace_.problem();
  return (dual_value - problem.rhs.dot(best_.dual)) / problem.trace.value;
}

Referee::Distance Referee::distance() const {
  const Reduced& problem = workspace_.problem();
  const Image& image = model_.image();
  const double tolerance = session_.options.tolerance;
  const double allowed = allowed_gap();
  Distance result{primal_error(image) / tolerance, std::abs(estimate(best_) - image.objective) / allowed,
                  std::abs(latest_.dual.dot(problem.rhs - image.rows)) / allowed, 0};
  if (!problem.trace.derived()) {
    result.dual = workspace_.tolerances().dual_error(best_.upper) / tolerance;
    // The whole model's interior point has a better measure of this leak, and has already met it.
    if (!whole_) result.leak = std::max(result.leak, best_.lower * model_.primal_trace() / allowed);
  }
  if (!std::isfinite(result.primal + result.gap + result.leak + result.dual)) result.gap = result.primal = kInfinity;
  return result;
}

void Referee::observe(const Vector& dual) {
  const Reduced& problem = workspace_.problem();
  latest_ = {dual, oracle_.lower_eigenvalue(), oracle_.upper_eigenvalue()};
  latest_.margin = margin_for(estimate(latest_) - model_.image().objective);
  // A longer run never passes the point of a step that was cut short. It counts only where much would be lost.
  if (!StopScope::is_due() || last_seconds_ < 0.9 * session_.seconds())
    shortlist_.offer(*workspace_.formulation, latest_);
  last_seconds_ = session_.seconds();
  // Without cuts, refined steps improve steadily, and an earlier point with a lower estimate was only estimated worse.
  const bool keeps_best =
      problem.trace.derived() && !whole_ && (session_.options.separator || !session_.options.refine);
  if (std::exchange(best_is_doubtful_, false) || !keeps_best || estimate(latest_) <= estimate(best_)) best_ = latest_;

  const Image& image = model_.image();
  const Distance now = distance();
  Standing& standing = workspace_.standing;
  standing.goal = kGoalShare * allowed_gap();
  standing.primal = std::max(now.primal, now.leak / kGoalShare);
  const double trace = problem.trace.derived() ? problem.trace.value : model_.primal_trace();
  const double excess = trace * problem.trace.counted(latest_.lower) - (image.objective - dual.dot(image.rows));
  standing.eigenvalue = std::max({std::abs(excess) / standing.goal, now.dual, 1e-3});
  standing.gap = std::max(std::abs(estimate(latest_) - image.objective) / standing.goal, standing.eigenvalue);
}

double Referee::margin_for(double gap) const {
  return 0.05 * std::max(std::abs(gap), allowed_gap()) / workspace_.problem().trace.value;
}

void Referee::note(const Vector& dual, const Image& image, double trace) {
  const Reduced& problem = workspace_.problem();
  DualPoint point{dual.cwiseMax(problem.lower_bounds)};
  if (trace > 0) point.lower = (image.objective - point.dual.dot(image.rows)) / trace;
  point.margin = margin_for(problem.rhs.dot(point.dual) - image.objective);
  if (latest_.dual.size() == 0) best_ = latest_ = point;
  shortlist_.offer(*workspace_.formulation, std::move(point));
}

std::vector<Vector*> Referee::duals() {
  // A point without estimates is seldom the best, and would keep its cuts alive for long.
  std::erase_if(shortlist_.points, [](const DualPoint& point) { return point.upper == kInfinity; });
  std::vector<Vector*> duals = {&best_.dual, &latest_.dual};
  for (DualPoint& point : shortlist_.points) duals.push_back(&point.dual);
  return duals;
}

void Referee::rows_changed() {
  closest_.reset();
  if (whole_) last_progress_ = iterations_;
}

void Referee::distrust_best() {
  best_ = latest_;
  best_is_doubtful_ = true;
}

std::optional<Result> Referee::verdict() {
  const Distance now = distance();
  ++iterations_;
  if (now.largest() < 0.9 * progress_mark_) {
    progress_mark_ = now.largest();
    last_progress_ = iterations_;
  }
  if (whole_ && (!closest_ || now.largest() < closest_->distance.largest())) closest_ = {now, best_, model_.factor()};
  if (auto result = try_optimal(now)) return result;
  if (auto result = try_cutoff()) return result;
  return try_infeasible(now);
}

bool Referee::has_stalled() const {
  return model_.is_exhausted() || iterations_ - last_progress_ >= std::max(model_.patience(), last_progress_ / 2);
}

std::optional<Result> Referee::try_optimal(const Distance& distance) {
  const bool derived = workspace_.problem().trace.derived();
  const bool near = distance.largest() <= 1 && (distance.gap <= kNear || !derived);
  const bool ready = near && (distance.gap <= kGoalShare || was_near_ || whole_ ||
                              (!model_.proofs_are_cheap() && distance.gap <= kLateGoalShare));
  was_near_ = near;
  if (!ready) return {};

  const double allowed = allowed_gap();
  const double primal = model_.image().objective - overstatement_ * allowed;
  const double trace = workspace_.problem().trace.value;
  std::optional<DualAnswer> dual;
  if (derived) {
    const double first = ceiling_for(primal + kFirstAim * allowed);
    const double last = ceiling_for(primal + kLastAim * allowed);
    // Lanczos needs all the margin it can get. For Cholesky, the upper estimate often allows a tighter bound.
    if (distance.gap <= kGoalShare && model_.proofs_are_cheap()) {
      dual =
          finisher_.prove(*workspace_.formulation, best_, std::min(first, best_.upper + 0.05 * allowed / trace), true);
    }
    if (!dual) dual = finisher_.prove(*workspace_.formulation, best_, last);
  } else {
    dual = finisher_.settle(*workspace_.formulation, best_);
  }
  if (!dual) {
    ++workspace_.standing.failed_proofs;
    was_near_ = false;
    distrust_best();
    return {};
  }
  Result result = finish(Status::optimal, model_.factor(), std::move(*dual));
  if (is_accurate(result, session_.options.tolerance)) return result;
  const double excess = model_.image().objective - result.primal_objective / workspace_.problem().value_scale();
  overstatement_ = std::clamp(excess / allowed, 0.0, kMostOverstatement);
  return {};
}

bool Referee::cutoff_is_out_of_reach() const {
  // To first order, making X feasible costs at most |y| times its violation. New cuts need a few rounds to show in y.
  constexpr Index kWarmUp = 3;
  const Reduced& problem = workspace_.problem();
  const Index rest = problem.rows.size() - problem.unit_rows;
  const Image& image = model_.image();
  const double violation = (image.rows - problem.rhs).cwiseMax(problem.lower_bounds).tail(rest).norm();
  const double lowest = image.objective - latest_.dual.tail(rest).norm() * violation;
  const bool informed = violation == 0 || workspace_.problem().rows.size() == 0 || iterations_ >= kWarmUp;
  return informed && lowest * problem.value_scale() > *session_.options.cutoff;
}

std::optional<Result> Referee::try_cutoff() {
  const Options& options = session_.options;
  if (!options.cutoff) return {};
  const double cutoff = workspace_.standing.cutoff;
  const double room = cutoff - estimate(best_);
  if (room <= 0)
    return options.give_up && cutoff_is_out_of_reach() ? std::optional(stop(Status::cutoff_unreachable)) : std::nullopt;
  for (const double share : {0.5, 0.01}) {
    const double ceiling = ceiling_for(cutoff - share * room);
    auto dual = finisher_.prove(*workspace_.formulation, best_,
                                std::min(ceiling, share > 0.1 ? best_.upper + 1e-6 : kInfinity), share > 0.1);
    if (dual && dual->bound.value() <= *options.cutoff)
      return finish(Status::cutoff, model_.factor(), std::move(*dual));
  }
  distrust_best();
  return {};
}

std::optional<Result> Referee::try_infeasible(const Distance& distance) {
  const Reduced& problem = workspace_.problem();
  const Image& image = model_.image();
  if (!problem.trace.derived() &&
      workspace_.tolerances().is_ray(image.objective, image.rows.cwiseMax(problem.lower_bounds))) {
    if (auto result = session_.unbounded(factor_to_user(problem, session_.problem, model_.factor(), 0))) return result;
  }
  if (distance.primal <= 1 || !(estimate(latest_) < next_ray_test_ || whole_)) return {};
  next_ray_test_ = std::min(next_ray_test_, 10 * estimate(latest_));
  if (estimate(latest_) < -1e3) last_progress_ = whole_ && iterations_ > 8 ? last_progress_ : iterations_;
  return session_.infeasible(finisher_.ray(*workspace_.formulation, latest_));
}

Result Referee::stop(Status status) {
  const StopScope uninterrupted;
  const Formulation& formulation = *workspace_.formulation;
  const double leak = closest_ ? closest_->distance.leak : distance().leak;
  DualPoint last = closest_ ? closest_->dual : best_;
  const auto settled = [&] {
    finisher_.sharpen(formulation, last);
    return finisher_.settle(formulation, last);
  };
  const bool at_limit = status != Status::stalled && status != Status::cutoff_unreachable;
  DualAnswer dual = at_limit ? DualAnswer() : settled();
  if (at_limit || (status == Status::stalled && dual.bound))
    dual = shortlist_.prove_best(formulation, std::move(dual), [&] { return session_.deadline.seconds_left() > 0; });
  if (dual.dual.size() == 0 && !dual.bound) dual = settled();
  Result result = finish(status, closest_ ? closest_->factor : model_.factor(), std::move(dual));
  if (status == Status::stalled && is_accurate(result, session_.options.tolerance) && leak <= kTolerableLeak)
    result.status = Status::optimal;
  return result;
}

Result Referee::finish(Status status, Factor factor, DualAnswer dual) const {
  const Reduced& problem = workspace_.problem();
  const Options& options = session_.options;
  const auto measured = [&](Factor candidate, DualAnswer answer) {
    Index columns = candidate.cols();
    while (columns > 1 && candidate.col(columns - 1).isZero(0)) --columns;
    candidate.conservativeResize(Eigen::NoChange, columns);
    return session_.assemble(status, factor_to_user(problem, session_.problem, std::move(candidate)),
                             std::move(answer));
  };
  if (!whole_ || session_.stop_reason()) return measured(std::move(factor), std::move(dual));

  // An interior point has full rank. Drop the eigenvalues that only keep it inside, unless the errors need them.
  BlockFactor trimmed;
  trimmed.matrix = factor;
  trimmed.align(problem, options.max_rank);
  Index rank = 1;
  for (Index block = 0; block < problem.blocks(); ++block) {
    const Vector& weights = trimmed.weights(block);
    if (weights.size() > 0) rank = std::max(rank, trimmed.rank(block, 0.1 * options.tolerance * weights[0]));
  }
  trimmed.resize(rank);
  Result result = measured(trimmed.matrix, dual);
  if (largest(result.errors) <= options.tolerance / 2 || factor.cols() > options.max_rank) return result;
  return measured(std::move(factor), std::move(dual));
}

}  // namespace specbundle::sdp
