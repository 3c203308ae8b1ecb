// The model is X's own linearisation, and the trial point comes from the multipliers of the unit rows. Nothing here
// costs more than a few passes over R, so it suits orders at which even a thin SVD a round is too dear.
#include <algorithm>
#include <cmath>
#include <numeric>

#include "base/thread_scope.hpp"
#include "sdp/model/spectral_model.hpp"
#include "sdp/search/sweeps.hpp"

namespace specbundle::sdp {
namespace {

constexpr Index kFirstSweeps = 60;
constexpr Index kQuickProducts = 100;
// Sweep s over-relaxes by about 2 - d / s. Fast modes then decay as the power d of s, and the slowest that s sweeps can
// reach are damped critically. d is this for each digit of the tolerance.
constexpr double kDampingPerDigit = 0.55;
// While the rank suffices, the gap is about this share of what the later half of the sweeps gained,
constexpr double kGapPerRise = 0.7;
// and it stays below this multiple.
constexpr double kRankLimited = 8;
constexpr double kLargestWidening = 14;
// New columns start much longer than the old ones, whose local optimum is of little use.
constexpr double kFreshLength = 10;
// From this precision on, the errors of a coarse factor are a small part of the gap.
constexpr double kCoarsePrecision = 3e-5;
// A gap below this share of the pull on the rows may be the rounding error of floats.
constexpr double kFloatNoise = 3e-7;
// Over-relaxation keeps single rows swinging. That costs X little, but shows in y to first order.
constexpr int kCalmingSweeps = 4;

class SweptModel final : public SpectralModel {
 public:
  SweptModel(Workspace& workspace, SpectralOracle& oracle, const Factor& start)
      : workspace_(workspace),
        oracle_(oracle),
        matrix_(workspace.map()),
        swept_(matrix_, shape_for(real(start.cols())), start, start.size() > 0 ? 1e-3 : 1, workspace.random),
        image_{0, workspace.problem().rhs} {}

  [[nodiscard]] core::BundleSettings bundle_settings() const override { return {.lift_centre_value = true}; }

  // As in the refined model, the loop is told the value of X's linearisation.
  Answer evaluate(const Query& query) override {
    if (!rises_.empty()) estimate_gap(query.point);
    return {.value = image_.objective, .upper_bound = image_.objective};
  }

  [[nodiscard]] OraclePlan careful_plan() const override {
    return {.vectors = 0,
            .max_products = trusts_rises() || workspace_.should_stop() ? kQuickProducts : 20 * std::ssize(rises_) + 500,
            .accuracy = goal() / (1 + 3 * workspace_.standing.failed_proofs)};
  }

  void add(const Vector& /*point*/, const Answer& /*answer*/) override {}

  core::ProximalStep minimise(const core::Subproblem& /*subproblem*/) override {
    const Round round = plan_round();
    const double damping = std::max(2.0, -kDampingPerDigit * std::log10(workspace_.options.tolerance));
    do {
      const ThreadScope threads(workspace_.free_threads());
      rises_.push_back(sweep(2 - damping / (real(std::ssize(rises_)) + damping)));
    } while (!is_over(round) && !workspace_.should_stop());
    const ThreadScope threads(workspace_.free_threads());
    for (int k = 0; k < kCalmingSweeps; ++k) sweep(1);
    Vector dual = swept_.multipliers();
    image_.objective = workspace_.problem().rhs.dot(dual);
    pull_ = workspace_.problem().rhs.dot(dual - matrix_.diagonal);
    return {linearisation(workspace_.problem(), image_), std::move(dual)};
  }

  Factor factor() override { return swept_.factor(); }
  [[nodiscard]] const Image& image() const override { return image_; }
  [[nodiscard]] double primal_trace() const override { return workspace_.problem().trace.value; }
  [[nodiscard]] Index rank() const override { return swept_.shape().columns; }
  [[nodiscard]] Index patience() const override { return 6; }
  [[nodiscard]] bool proofs_are_cheap() const override { return false; }
  void rows_changed() override {}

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

  [[nodiscard]] double goal() const { return kGoalShare * workspace_.tolerances().allowed_gap(image_.objective); }

  /// Of the later half of the sweeps, in goals.
  [[nodiscard]] double recent_rise() const {
    return std::accumulate(rises_.begin() + std::ssize(rises_) / 2, rises_.end(), 0.0) / goal();
  }

  /// The tolerance is relative to the objective, in which C's diagonal may cancel most of the pull.
  [[nodiscard]] bool is_loose() const {
    return workspace_.options.tolerance >= kCoarsePrecision &&
           (pull_ == 0 || goal() >= kGoalShare * kCoarsePrecision * pull_);
  }

  /// An accurate eigenvalue costs about as much as a proof that fails. So until one has, a short run of Lanczos only
  /// looks for a gap that the rises do not explain. At tight tolerances they are mostly rounding error.
  [[nodiscard]] bool trusts_rises() const { return is_loose() && workspace_.standing.failed_proofs == 0; }

  void estimate_gap(const Vector& dual) {
    const ThreadScope threads(workspace_.free_threads());
    const double too_high = image_.objective + goal() * kLateGoalShare / kGoalShare;
    gap_ = (oracle_.evaluate(dual, careful_plan(), too_high).value - image_.objective) / goal();
    gap_is_rough_ = trusts_rises();
    if (!gap_is_rough_ || gap_ >= kGapPerRise * recent_rise()) return;
    oracle_.raise_estimates((kGapPerRise * recent_rise() - gap_) * goal());
    gap_ = kGapPerRise * recent_rise();
  }

  /// Some optimal X has a rank below sqrt(2 m). A wide coarse row fills whole lines of the cache, of two panels each.
  [[nodiscard]] SweptFactor::Shape shape_for(double wanted) const {
    wanted = std::clamp(wanted, 1.0, std::sqrt(2 * real(workspace_.problem().order())) + 1);
    const Index unit = (is_loose() && wanted > SweptFactor::kPanel ? 2 : 1) * SweptFactor::kPanel;
    return {std::min(static_cast<Index>(std::ceil(wanted / real(unit))) * unit, workspace_.options.max_rank),
            is_loose()};
  }

  double sweep(double relaxation) {
    ++workspace_.effort.gradients;
    workspace_.effort.work += real(workspace_.map().nonzeros() + 4 * workspace_.problem().order()) * real(rank()) / 8;
    return swept_.sweep(relaxation);
  }

  /// A gap that the last widening did not halve is more likely due to a few slow spots in the graph.
  [[nodiscard]] bool rank_holds_gap_open() const {
    const double caution = gap_ > gap_when_narrower_ / 2 ? 8 : 1;
    return gap_ > std::max({1.0, kFloatNoise * pull_ / goal(), caution * kRankLimited * recent_rise()});
  }

  /// Widens the factor if its rank holds the gap open.
  Round plan_round() {
    if (rises_.empty()) return {kFirstSweeps, kFirstSweeps};
    if (gap_is_rough_ && !trusts_rises()) estimate_gap(swept_.multipliers());
    if (gap_ < 30) swept_.limit_leak(0.3 * goal());  // Before that, the leak is mostly the sweeps' own motion.
    // The gap falls about as the 1.5th power of the rank, and of the sweeps.
    const double growth = std::pow(1.5 * std::max(gap_, 0.0), 0.67);
    const SweptFactor::Shape wider = shape_for(real(rank()) * std::clamp(growth, 1.25, kLargestWidening));
    if (swept_.shape().coarse && !is_loose()) {
      swept_ = SweptFactor(swept_, {rank()}, 0, workspace_.random);
    } else if (rank_holds_gap_open() && wider.columns > rank()) {
      gap_when_narrower_ = gap_;
      swept_ = SweptFactor(swept_, wider, kFreshLength, workspace_.random);
      rises_.clear();
      return {kFirstSweeps, 3 * kFirstSweeps / 2, 1 / kGapPerRise};
    }
    // Beside a wide factor the oracle is cheap, and worth asking more often.
    const double most = rank() > 2 * SweptFactor::kPanel ? 1.5 : 2.5;
    const auto times = [&](double factor) { return static_cast<Index>(real(std::ssize(rises_)) * factor); };
    return {times(1.25), times(std::clamp(growth, 1.25, most)), recent_rise() / (1.5 * std::max(gap_, 1.0))};
  }

  Workspace& workspace_;
  SpectralOracle& oracle_;
  ColouredMatrix matrix_;
  double pull_ = 0;  // <C,X> without the diagonal
  SweptFactor swept_;
  std::vector<double> rises_;  // of each sweep at the present width
  double gap_ = kInfinity;     // in goals
  double gap_when_narrower_ = kInfinity;
  bool gap_is_rough_ = false;
  Image image_;
};

}  // namespace

std::unique_ptr<SpectralModel> make_swept_model(Workspace& workspace, SpectralOracle& oracle, const Factor& start) {
  const ThreadScope threads(workspace.free_threads());
  return std::make_unique<SweptModel>(workspace, oracle, start);
}

}  // namespace specbundle::sdp
