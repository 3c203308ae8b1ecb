#include "proof/prover.hpp"

#include <cmath>

#include "base/arithmetic.hpp"
#include "base/stopwatch.hpp"
#include "base/thread_scope.hpp"

namespace specbundle::proof {
namespace {

// Out of time, Lanczos still gets enough steps for a wide margin, so that every run ends with a bound.
constexpr Index kLeastLanczosSteps = 100;
constexpr Index kMostLanczosSteps = 50000;
// Likewise, a factorisation always gets this long, or as long as those steps would take.
constexpr double kLeastCholeskySeconds = 0.05;

/// The failure probability is over starts that nobody can know when y or the problem is made.
Random unpredictable_random() {
  std::random_device entropy;
  std::seed_seq seed{entropy(), entropy(), entropy(), entropy(), entropy(), entropy(), entropy(), entropy()};
  return Random(seed);
}

}  // namespace

std::vector<Weighted<SymmetricMatrix>> weighted_rows(const Problem& problem, const Vector& dual) {
  std::vector<Weighted<SymmetricMatrix>> summands;
  summands.reserve(problem.rows.size() + 1);
  for (Index row = 0; row < dual.size(); ++row) summands.push_back({dual[row], &problem.rows[row].matrix});
  return summands;
}

Rounded dual_objective(const Problem& problem, const Vector& dual) {
  Sum sum;
  for (Index row = 0; row < dual.size(); ++row)
    sum.add_product({problem.rows[row].rhs, problem.rows[row].rhs_error}, {dual[row]});
  return sum.total();
}

bool has_feasible_signs(const Problem& problem, const Vector& dual) {
  for (Index row = 0; row < dual.size(); ++row) {
    const Sense sense = problem.rows[row].sense;
    if ((sense == Sense::at_most && dual[row] < 0) || (sense == Sense::at_least && dual[row] > 0)) return false;
  }
  return dual.allFinite();
}

std::optional<NearbyPoint> enclose_nearby(const Problem& problem, const Vector& dual, const FreeVariables& free,
                                          double objective_weight) {
  const std::optional<Vector> radii = dual.allFinite() ? free.radii(dual) : std::nullopt;
  if (!radii || !has_feasible_signs(problem, dual - *radii) || !has_feasible_signs(problem, dual + *radii)) return {};
  auto summands = weighted_rows(problem, dual);
  Sum change;
  for (Index row = 0; row < dual.size(); ++row) {
    summands[row].radius = (*radii)[row];
    change.add_product({problem.rows[row].rhs, problem.rows[row].rhs_error}, {0, (*radii)[row]});
  }
  if (objective_weight != 0) summands.push_back({-objective_weight, &problem.objective});
  Enclosure slack = enclose(order(problem), summands);
  for (const int index : free.indices()) slack.clear_scalar(index);
  return NearbyPoint{std::move(slack), change.total(), radii->lpNorm<Eigen::Infinity>()};
}

void require_standard_arithmetic() {
  if (!StandardArithmetic::holds())
    throw std::runtime_error("a proof needs rounding to nearest and subnormal numbers, and they cannot be switched on");
}

Prover::Prover(const Problem& problem, const Options& options, std::function<double()> seconds_left)
    : problem_(problem),
      options_(options),
      seconds_left_(std::move(seconds_left)),
      cholesky_(options.proof == Proof::cholesky ? CholeskyProver(kInfinity, kInfinity) : CholeskyProver()) {}

const FreeVariables& Prover::free_variables() {
  const StandardArithmetic arithmetic;
  return free_ ? *free_ : free_.emplace(problem_);
}

Enclosure Prover::slack_matrix(const Vector& dual, double shift) const {
  auto summands = weighted_rows(problem_, dual);
  summands.push_back({-1, &problem_.objective});
  return enclose(order(problem_), summands, shift);
}

void Prover::start_analysis(bool in_background) {
  if (options_.proof == Proof::lanczos) return;
  const auto analyse = [this] {
    const ThreadScope threads(1);
    const StopScope stops = within_allowance();
    cholesky_.prepare(slack_matrix(Vector::Ones(std::ssize(problem_.rows)), 0));
  };
  if (!in_background) return analyse();
  analysis_ = std::async(std::launch::async, analyse);
}

bool Prover::is_analysing() const {
  return analysis_.valid() && analysis_.wait_for(std::chrono::seconds(0)) != std::future_status::ready;
}

void Prover::wait_for_analysis() {
  if (analysis_.valid()) analysis_.get();
}

double Prover::cholesky_seconds() const {
  return options_.proof == Proof::lanczos ? kInfinity : is_analysing() ? 0 : cholesky_.seconds();
}

double Prover::lanczos_step_seconds() const {
  return 3e-9 * real(std::ssize(problem_.objective.entries) + std::ssize(problem_.rows) + 2 * order(problem_));
}

double Prover::cholesky_allowance() const {
  if (options_.proof == Proof::cholesky) return kInfinity;
  return std::max({seconds_left_(), kLeastCholeskySeconds, kLeastLanczosSteps * lanczos_step_seconds()});
}

StopScope Prover::within_allowance() const {
  if (options_.proof == Proof::cholesky || !has_limits(options_)) return StopScope();
  return StopScope(
      [this, since = Stopwatch()] { return seconds_left_() < 0 && since.seconds() > 2 * kLeastCholeskySeconds; });
}

bool Prover::uses_lanczos() {
  wait_for_analysis();
  return cholesky_seconds() == kInfinity || cholesky_seconds() > cholesky_allowance();
}

BoundKind Prover::prove_psd(const Vector& dual, double shift, Margin margin) {
  require_standard_arithmetic();
  const StopScope uninterrupted;
  const bool tight = margin == Margin::tight;
  if ((uses_lanczos() && tight) || !has_feasible_signs(problem_, dual)) return BoundKind::none;
  // The analysis was for a y without zeros, and a factor can only be out of reach because of the rows that count.
  if (options_.proof != Proof::lanczos && (!uses_lanczos() || (dual.array() == 0).any())) {
    const StopScope stops = within_allowance();
    const Verdict verdict = cholesky_.prove(slack_matrix(dual, shift), cholesky_allowance(), margin == Margin::faint);
    if (verdict == Verdict::proved) return BoundKind::certified;
    if (verdict == Verdict::not_proved || tight) return BoundKind::none;
  }
  ++chances_;  // The shares 1 / (k (k + 1)) add up to 1.
  const double chance = options_.failure_probability / (chances_ * (chances_ + 1));
  Random random = unpredictable_random();
  const Verdict verdict = prove_by_lanczos(slack_matrix(dual, shift), chance, random, [&](Index steps) {
    return steps < kLeastLanczosSteps || (steps < kMostLanczosSteps && seconds_left_() > 0);
  });
  return verdict == Verdict::proved ? BoundKind::probabilistic : BoundKind::none;
}

Bound Prover::bound_of(const Vector& dual, Rounded extra, BoundKind kind) const {
  if (kind == BoundKind::none) return {};
  const double upper = (dual_objective(problem_, dual) + extra).upper();
  // One more step up, so that the shortest decimal that reads back as the bound is a bound too.
  const double value = upper == 0 ? 0 : std::nextafter(upper, kInfinity);
  return std::isfinite(upper) && std::isfinite(value) ? Bound(value, kind) : Bound();
}

Bound Prover::prove(const Vector& dual, Margin margin) {
  const StandardArithmetic arithmetic;
  if (!free_variables().indices().empty() && !uses_lanczos()) {
    if (const Bound bound = prove_enclosed(dual, margin)) return bound;
  }
  return bound_of(dual, {}, prove_psd(dual, 0, margin));
}

Bound Prover::prove_enclosed(const Vector& dual, Margin margin) {
  require_standard_arithmetic();
  const StopScope uninterrupted;
  std::optional<NearbyPoint> nearby = enclose_nearby(problem_, dual, free_variables(), 1);
  const StopScope stops = within_allowance();
  if (!nearby ||
      cholesky_.prove(std::move(nearby->slack), cholesky_allowance(), margin == Margin::faint) != Verdict::proved)
    return {};
  const double radius = nearby->radius;
  Bound bound = bound_of(dual, nearby->change, radius > 0 ? BoundKind::enclosed : BoundKind::certified);
  bound.radius_ = bound ? radius : 0;
  return bound;
}

Bound Prover::prove_given_trace(const Vector& dual, double shift, double trace) {
  const StandardArithmetic arithmetic;
  if (!(shift >= 0) || prove_psd(dual, shift, Margin::wide) == BoundKind::none) return {};
  return bound_of(dual, Rounded{shift} * Rounded{trace, kUnitRoundoff * trace}, BoundKind::conditional);
}

}  // namespace specbundle::proof
