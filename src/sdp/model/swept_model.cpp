// The model is X's own linearisation, and the trial point comes from the multipliers of the unit rows. Nothing here
// costs more than a few passes over R, so it suits orders at which even a thin SVD a round is too dear.
//
// On graphs without locality a good y needs several times the rank that a good X does. The search then runs on a wide
// factor, and X is a narrow copy of it.
#include <algorithm>
#include <cmath>
#include <numeric>

#include "sdp/model/spectral_model.hpp"
#include "sdp/search/sweeps.hpp"

namespace specbundle::sdp {
namespace {

constexpr Index kFirstSweeps = 60;
// Sweep s over-relaxes by about 2 - d / s. Fast modes then decay as the power d of s, and the slowest that s sweeps can
// reach are damped critically. d is this for each digit of the tolerance.
constexpr double kDampingPerDigit = 0.75;
// While the rank suffices, the gap is within a few times what the later half of the sweeps gained.
constexpr double kRankLimited = 8;
constexpr double kLargestWidening = 14;
// New columns start longer than the old ones, whose local optimum is of little use.
constexpr double kFreshLength = 3;
// The loss in X falls as the square of its rank. On sparse random graphs, this rank loses a few times 1e-5.
constexpr Index kFirstNarrowColumns = 112;

class SweptModel final : public SpectralModel {
 public:
  SweptModel(Workspace& workspace, SpectralOracle& oracle, const Factor& start)
      : workspace_(workspace),
        oracle_(oracle),
        matrix_(workspace.map()),
        wide_(matrix_, usable_columns(real(start.cols())), start, start.size() > 0 ? 1e-3 : 1, workspace.random),
        image_{0, workspace.problem().rhs} {}

  [[nodiscard]] core::BundleSettings bundle_settings() const override { return {.lift_centre_value = true}; }

  // As in the refined model, the loop is told the value of X's linearisation.
  Answer evaluate(const Query& query) override {
    if (!rises_.empty()) {
      const double estimate = oracle_.evaluate(query.point, careful_plan(), wide_objective_ + goal()).value;
      gap_ = (estimate - wide_objective_) / goal();
      if (gap_ * kGoalShare < 1) take_narrow_copy();
    }
    return {.value = wide_objective_, .upper_bound = wide_objective_};
  }

  [[nodiscard]] OraclePlan careful_plan() const override {
    return {.vectors = 0,
            .max_products = 20 * std::ssize(rises_) + 500,
            .accuracy = goal() / (1 + 3 * workspace_.standing.failed_proofs)};
  }

  void add(const Vector& /*point*/, const Answer& /*answer*/) override {}

  core::ProximalStep minimise(const core::Subproblem& /*subproblem*/) override {
    narrow_.reset();
    const Index total = plan_round();
    do {
      rises_.push_back(sweep(wide_, std::ssize(rises_)));
    } while (std::ssize(rises_) < total && !workspace_.should_stop());

    Vector dual = wide_.multipliers();
    wide_objective_ = image_.objective = workspace_.problem().rhs.dot(dual);

    return {linearisation(workspace_.problem(), image_), std::move(dual)};
  }

  Factor factor() override {
    if (!narrow_) take_narrow_copy();
    return (narrow_ ? *narrow_ : wide_).factor();
  }
  [[nodiscard]] const Image& image() const override { return image_; }
  [[nodiscard]] double primal_trace() const override { return workspace_.problem().trace.value; }
  [[nodiscard]] Index rank() const override { return wide_.columns(); }
  [[nodiscard]] Index patience() const override { return 6; }
  [[nodiscard]] bool proofs_are_cheap() const override { return false; }
  void rows_changed() override {}

 private:
  [[nodiscard]] double goal() const {
    return kGoalShare * workspace_.options.tolerance *
           workspace_.tolerances().gap_scale(wide_objective_, wide_objective_);
  }

  /// Some optimal X has a rank below sqrt(2 m).
  [[nodiscard]] Index usable_columns(double wanted) const {
    const double panels =
        std::ceil(std::clamp(wanted, 1.0, std::sqrt(2 * real(workspace_.problem().order())) + 1) / SweptFactor::kPanel);
    return std::min(static_cast<Index>(panels) * SweptFactor::kPanel, workspace_.options.max_rank);
  }

  double sweep(SweptFactor& factor, Index done) {
    ++workspace_.effort.gradients;
    workspace_.effort.work +=
        real(workspace_.map().nonzeros() + 4 * workspace_.problem().order()) * real(factor.columns()) / 8;

    const double damping = std::max(2.0, -kDampingPerDigit * std::log10(workspace_.options.tolerance));
    return factor.sweep(2 - damping / (real(done) + damping));
  }

  /// Widens the factor if its rank holds the gap open. Returns how many sweeps it should have had after this round.
  Index plan_round() {
    if (rises_.empty()) return kFirstSweeps;
    if (gap_ < 30) wide_.limit_leak(0.3 * goal());  // Before that, the leak is mostly the sweeps' own motion.
    if (wide_objective_ - image_.objective > goal()) {
      narrow_columns_ += narrow_columns_ / 2;
      if (gap_ < 0.5 && workspace_.standing.failed_proofs == 0) return 0;
    }
    const double recent = std::accumulate(rises_.begin() + std::ssize(rises_) / 2, rises_.end(), 0.0) / goal();
    // The gap falls about as the 1.5th power of the rank, and of the sweeps.
    const double growth = std::pow(1.5 * std::max(gap_, 0.0), 0.67);
    const Index columns = usable_columns(real(wide_.columns()) * std::clamp(growth, 1.25, kLargestWidening));
    if (gap_ > 1 && gap_ > kRankLimited * recent && columns > wide_.columns()) {
      wide_ = SweptFactor(wide_, columns, kFreshLength, workspace_.random);
      rises_.clear();
      return kFirstSweeps;
    }
    // Beside a wide factor the oracle is cheap, and worth asking more often.
    const double most = wide_.columns() > 2 * SweptFactor::kPanel ? 1.5 : 2.5;
    return static_cast<Index>(real(std::ssize(rises_)) * std::clamp(growth, 1.25, most));
  }

  void take_narrow_copy() {
    constexpr Index kSweepsBetweenTests = 8;
    if (wide_.columns() <= narrow_columns_) return;
    narrow_.emplace(wide_, narrow_columns_, 0, workspace_.random);
    for (Index done = 0; done < std::ssize(rises_);) {
      double rise = 0;
      do {
        rise += sweep(*narrow_, done);
      } while (++done % kSweepsBetweenTests != 0 && !workspace_.should_stop());

      image_.objective = workspace_.problem().rhs.dot(narrow_->multipliers());
      if (workspace_.should_stop() || rise < 0.2 * goal() || wide_objective_ - image_.objective < 0.5 * goal()) break;
    }
  }

  Workspace& workspace_;
  SpectralOracle& oracle_;
  ColouredMatrix matrix_;
  SweptFactor wide_;
  std::optional<SweptFactor> narrow_;
  Index narrow_columns_ = kFirstNarrowColumns;
  std::vector<double> rises_;  // of each sweep at the present width
  double wide_objective_ = 0;
  double gap_ = kInfinity;  // of the wide factor, in goals
  Image image_;
};

}  // namespace

std::unique_ptr<SpectralModel> make_swept_model(Workspace& workspace, SpectralOracle& oracle, const Factor& start) {
  return std::make_unique<SweptModel>(workspace, oracle, start);
}

}  // namespace specbundle::sdp
