// An engine that moves one row of R at a time, and reads y from the multipliers of the unit rows. Nothing here costs
// more than a few passes over R, so it suits orders at which even a thin SVD a round is too dear.
#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>

#include "base/thread_scope.hpp"
#include "sdp/engine/engine.hpp"
#include "sdp/sweeps/rank_control.hpp"
#include "sdp/sweeps/sweeps.hpp"

namespace specbundle::sdp {
namespace {

// With fewer sweeps or products, the estimate of the gap is mostly noise.
constexpr Index kFirstSweeps = 60;
constexpr Index kQuickProducts = 100;
// Sweep s over-relaxes by about 2 - d / s. Fast modes then decay as the power d of s, and the slowest that s sweeps can
// reach are damped critically. d is this for each digit of the tolerance.
constexpr double kDampingPerDigit = 0.55;
// The same d for momentum steps.
constexpr double kMomentumDamping = 4;
// Where over-relaxation acts as momentum, calming gains at most this share of the recent rise, divided by d.
constexpr double kMostSwing = 0.23;
// This many rounds without progress are a stall.
constexpr Index kIdleRounds = 6;
// While the rank suffices, the gap is about this share of what the later half of the sweeps gained.
constexpr double kGapPerRise = 0.7;
// New columns start much longer than the old ones, whose local optimum is of little use.
constexpr double kFreshLength = 10;
// From this precision on, the errors of a coarse factor are a small part of the gap.
constexpr double kCoarsePrecision = 3e-5;
// Beyond this one, the rises are mostly rounding error.
constexpr double kRisePrecision = 1e-6;
// Where floats cannot reach the goal, the sweeps hand over at a gap of this share of the pull.
constexpr double kLastGap = 2e-5;
// Over-relaxation keeps single rows swinging. That costs X little, but shows in y to first order.
constexpr int kCalmingSweeps = 4;

/// It does the low-rank model's work on rows that only fix the diagonal, with no implicit terms and at most one null
/// vector. L-BFGS wins while its eight arrays stay in a core's own cache, or near it. Sweeps are less sure with a null
/// vector, and beyond the precision of floats they only give L-BFGS its start. There they wait until the shared cache
/// is full.
double sweep_work(const Reduced& problem, const Options& options, double rivals) {
  constexpr double kOwnCacheBytes = 4e6;
  constexpr double kSharedCacheBytes = 32e6;
  const auto& spaces = problem.null_spaces;
  const bool simple_null_space = spaces.empty() || (problem.blocks() == 1 && spaces.at(0).cols() == 1);
  const bool applies = problem.fixes_only_diagonal && problem.terms.empty() && simple_null_space && !options.separator;
  const double search_bytes = 8 * sizeof(float) * real(problem.order()) * 2 * std::log(real(problem.order() + 2));
  const bool are_sure = spaces.empty() && options.tolerance >= kRisePrecision / 2;
  const bool wins = applies && search_bytes > (are_sure ? kOwnCacheBytes : kSharedCacheBytes);
  return wins ? kLowRankModel.work(problem, options, rivals) : kInfinity;
}

class SweepEngine final : public Engine {
 public:
  SweepEngine(const Context& context, SpectralOracle& oracle, const Factor& start)
      : context_(context),
        oracle_(oracle),
        matrix_(context.map()),
        factor_(matrix_, first_shape(start), start, start.size() > 0 ? 1e-3 : 1, context.random),
        // Near the optimum the swing says nothing, and momentum steps suit any graph.
        has_momentum_(start.size() > 0 && matrix_.null_vector.size() == 0),
        image_{0, context.problem().rhs} {}

  void start(Vector centre, double /*stepsize*/) override { dual_ = std::move(centre); }
  void resume(Vector centre) override { dual_ = std::move(centre); }

  bool step() override {
    dual_ = trial_point(sweep(plan_round()));
    estimate_gap(dual_);
    context_.observe(dual_);
    return true;
  }

  [[nodiscard]] const Vector& centre() const override { return dual_; }
  [[nodiscard]] Factor factor() const override { return factor_.factor(); }
  [[nodiscard]] const Image& image() const override { return image_; }
  [[nodiscard]] double primal_trace() const override { return context_.problem().trace.value; }
  [[nodiscard]] Index rank() const override { return factor_.shape().columns; }
  [[nodiscard]] Pace pace() const override {
    // With a null vector there is no momentum, and L-BFGS is faster even that far.
    const bool is_exhausted = goal() < std::numeric_limits<float>::epsilon() / 2 * pull_ &&
                              (gap_ * goal() < kLastGap * pull_ || matrix_.null_vector.size() > 0);
    // A widening starts afresh, so the progress before it is no measure.
    const Index patience = rounds_ > kIdleRounds ? kIdleRounds : std::numeric_limits<Index>::max();
    return {.patience = is_exhausted ? 0 : patience, .ready_gap = kLateGoalShare, .proofs_are_cheap = false};
  }

 private:
  /// Sweeps are counted from the last change of width.
  struct Round {
    Index least;
    Index most;
    /// Between those two, the round ends when recent_rise() has fallen to this.
    double settled = 0;
  };

  [[nodiscard]] bool is_over(const Round& round) const {
    return std::ssize(rises_) >= round.most || (std::ssize(rises_) >= round.least && recent_rise() <= round.settled);
  }

  /// Returns the multipliers.
  Vector sweep(const Round& round) {
    do {
      const ThreadScope threads(context_.free_threads());
      rises_.push_back(move_rows());
    } while (!is_over(round) && !StopScope::is_due());
    const ThreadScope threads(context_.free_threads());
    const double swing = calm_rows();
    Vector dual = factor_.multipliers();
    image_.objective = context_.problem().rhs.dot(dual);
    pull_ = context_.problem().rhs.dot(dual - matrix_.diagonal);
    ++rounds_;
    // Later rounds add rounding errors to what calming gains, so the first one decides.
    if (rounds_ == 1 && rank_control_.widenings() == 0 && matrix_.null_vector.size() == 0)
      has_momentum_ = has_momentum_ || damping() * swing > kMostSwing * recent_rise() * goal();
    return dual;
  }

  [[nodiscard]] double goal() const { return kGoalShare * context_.formulation->allowed_gap(image_.objective); }

  /// Of the later half of the sweeps, in goals.
  [[nodiscard]] double recent_rise() const {
    return std::accumulate(rises_.begin() + std::ssize(rises_) / 2, rises_.end(), 0.0) / goal();
  }

  /// The tolerance is relative to the objective, in which C's diagonal may cancel most of the pull.
  [[nodiscard]] bool needs_no_more_than(double precision) const {
    return context_.options.tolerance >= precision && (pull_ == 0 || goal() >= kGoalShare * precision * pull_);
  }
  [[nodiscard]] bool is_loose() const { return needs_no_more_than(kCoarsePrecision); }

  /// On a graph with small separators, an accurate eigenvalue costs as much as a proof that fails. So until one has, a
  /// short run of Lanczos only looks for a gap that the rises do not explain. A graph that needed a wider factor has no
  /// such separators, and gets the long run before its proof.
  [[nodiscard]] bool trusts_rises() const {
    if (StopScope::is_due()) return true;
    const bool proof_is_near = kGapPerRise * recent_rise() <= kLateGoalShare / kGoalShare;
    return needs_no_more_than(kRisePrecision) && context_.standing.failed_proofs == 0 &&
           !(proof_is_near && rank_control_.widenings() > 0);
  }

  [[nodiscard]] Index max_products() const {
    if (StopScope::is_due()) return kQuickProducts;
    return trusts_rises() ? std::max(kQuickProducts, 2 * std::ssize(rises_) / 3) : 20 * std::ssize(rises_) + 500;
  }

  [[nodiscard]] Vector trial_point(const Vector& multipliers) const {
    return has_momentum_ ? matrix_.cover_edges(multipliers) : multipliers;
  }

  void estimate_gap(const Vector& dual) {
    const ThreadScope threads(context_.free_threads());
    const double too_high = image_.objective + goal() * kLateGoalShare / kGoalShare;
    const OraclePlan plan{
        .vectors = 0, .max_products = max_products(), .accuracy = goal() / (1 + 3 * context_.standing.failed_proofs)};
    gap_ = (oracle_.evaluate(dual, plan, too_high).value - image_.objective) / goal();
    gap_is_rough_ = trusts_rises();
    if (!gap_is_rough_ || gap_ >= kGapPerRise * recent_rise()) return;
    oracle_.raise_estimates((kGapPerRise * recent_rise() - gap_) * goal());
    gap_ = kGapPerRise * recent_rise();
  }

  /// Some optimal X has a rank below sqrt(2 m). A wide coarse row fills whole lines of the cache, of two panels each.
  [[nodiscard]] SweepFactor::Shape shape_for(double wanted) const {
    wanted = std::clamp(wanted, 1.0, std::sqrt(2 * real(context_.problem().order())) + 1);
    const Index unit = (is_loose() && wanted > SweepFactor::kPanel ? 2 : 1) * SweepFactor::kPanel;
    return {std::min(static_cast<Index>(std::ceil(wanted / real(unit))) * unit, context_.options.max_rank), is_loose()};
  }

  /// At a tight tolerance even a mesh needs a second panel, and finding that out takes thousands of sweeps.
  [[nodiscard]] SweepFactor::Shape first_shape(const Factor& start) const {
    return shape_for(real(std::max(start.cols(), (is_loose() ? 1 : 2) * SweepFactor::kPanel)));
  }

  [[nodiscard]] double damping() const {
    return std::max(2.0, -kDampingPerDigit * std::log10(context_.options.tolerance));
  }

  void count_sweep() {
    ++context_.effort.gradients;
    context_.effort.work += real(context_.map().nonzeros() + 4 * context_.problem().order()) * real(rank()) / 8;
  }

  /// This and the next return the rise of <C,X>.
  double move_rows() {
    count_sweep();
    const double done = real(std::ssize(rises_));
    // Momentum steps start from the point of some sweeps.
    if (has_momentum_ && 3 * done >= kFirstSweeps) return factor_.momentum_step(done / (done + kMomentumDamping));
    return factor_.sweep(2 - damping() / (done + damping()));
  }

  double calm_rows() {
    double rise = 0;
    for (int k = 0; k < kCalmingSweeps; ++k) {
      count_sweep();
      rise += factor_.calm();
    }
    return rise;
  }

  /// Widens the factor if its rank holds the gap open.
  Round plan_round() {
    if (rises_.empty()) return {kFirstSweeps, kFirstSweeps};
    if (gap_is_rough_ && !trusts_rises()) estimate_gap(trial_point(factor_.multipliers()));
    if (gap_ < 30)
      factor_.limit_null_residual(0.3 * goal());  // Before that, the null residual is mostly the sweeps' own motion.
    const double wanted = rank_control_.wanted_rank(real(rank()), {gap_, recent_rise(), pull_ / goal(), has_momentum_});
    if (factor_.shape().coarse && !is_loose()) {
      factor_ = SweepFactor(factor_, {rank()}, 0, context_.random);
    } else if (wanted > real(rank()) && shape_for(wanted).columns > rank()) {
      rank_control_.note_widening();
      factor_ = SweepFactor(factor_, shape_for(wanted), kFreshLength, context_.random);
      rises_.clear();
      rounds_ = 0;
      return {kFirstSweeps, 3 * kFirstSweeps / 2, 1 / kGapPerRise};
    }
    // Beside a wide factor the oracle is cheap, and worth asking more often.
    const double most = rank() > 2 * SweepFactor::kPanel ? 2 : 2.5;
    const auto times = [&](double factor) { return static_cast<Index>(real(std::ssize(rises_)) * factor); };
    return {times(1.25), times(std::min(growth_to_close(gap_), most)), recent_rise() / (1.5 * std::max(gap_, 1.0))};
  }

  const Context& context_;
  SpectralOracle& oracle_;
  ColouredMatrix matrix_;
  double pull_ = 0;  // <C,X> without the diagonal
  SweepFactor factor_;
  std::vector<double> rises_;  // of each sweep at the present width
  double gap_ = kInfinity;     // in goals
  bool gap_is_rough_ = false;
  Index rounds_ = 0;  // at the present width
  bool has_momentum_;
  RankControl rank_control_;
  Image image_;
  Vector dual_;
};

}  // namespace

const EngineKind kSweeps{
    .name = "coordinate sweeps", .make = make_engine<SweepEngine>, .work = sweep_work, .shares_threads = true};

}  // namespace specbundle::sdp
