#include "sdp/model/spectral_model.hpp"
#include "sdp/splitting/splitting.hpp"

namespace specbundle::sdp {
namespace {

// Judging a round costs about half of one projection.
constexpr Index kProjectionsInRound = 8;
// In rounds. The error can stay level for long, while X or Z drifts, and then fall at once.
constexpr Index kPlateauRounds = 400;

class SplittingModel final : public SpectralModel {
 public:
  SplittingModel(const Context& context, SpectralOracle& oracle, Factor start)
      : context_(context), oracle_(oracle), factor_(std::move(start)) {
    if (factor_.size() == 0) factor_ = Factor::Zero(context.problem().order(), 1);
    image_ = context.map().image(factor_);
  }

  [[nodiscard]] core::BundleSettings bundle_settings() const override { return {.raise_centre_value = true}; }

  [[nodiscard]] Pace pace() const override {
    return {
        .patience = splitting_ && !splitting_->can_step() ? 0 : kPlateauRounds, .ready_gap = 0.7, .keeps_lowest = true};
  }

  // As in the low-rank model, the loop is told the value of X's own linearisation.
  Answer evaluate(const Query& query) override {
    if (splitting_) {
      const PackedProblem& packed = splitting_->packed();
      oracle_.accept(query.point, packed.top_eigenvalue(packed.cost - packed.rows.transpose() * query.point));
    }
    const double value = linearisation(context_.problem(), image_).at(query.point);
    return {.value = value, .upper_bound = value};
  }

  core::ProximalStep minimise(const core::Subproblem& subproblem) override {
    const Reduced& problem = context_.problem();
    if (!splitting_) splitting_.emplace(problem, factor_.isZero(0) ? Factor() : factor_, subproblem.centre, balance_);
    const double step_work = projection_work(problem) + splitting_->solve_work();
    for (Index k = 0; k < kProjectionsInRound && splitting_->can_step() && !StopScope::is_due(); ++k) {
      splitting_->step();
      context_.effort.work += step_work;
    }
    if (!splitting_->can_step() || StopScope::is_due()) return {linearisation(problem, image_), subproblem.centre};
    balance_ = splitting_->balance();
    factor_ = splitting_->factor();
    const PackedProblem& packed = splitting_->packed();
    Vector matrix = splitting_->primal();
    matrix.tail(matrix.size() - packed.matrix_size()).setZero();
    image_ = {packed.cost.dot(matrix), packed.rows * matrix};
    return {linearisation(problem, image_), splitting_->dual()};
  }

  [[nodiscard]] std::optional<double> preferred_stepsize(double current) const override { return current; }
  [[nodiscard]] Factor factor() const override { return factor_; }
  [[nodiscard]] const Image& image() const override { return image_; }
  [[nodiscard]] double primal_trace() const override { return factor_.squaredNorm(); }
  [[nodiscard]] Index rank() const override { return factor_.cols(); }

  void data_changed() override {
    splitting_.reset();
    image_ = context_.map().image(factor_);
  }

 private:
  const Context& context_;
  SpectralOracle& oracle_;
  std::optional<Splitting> splitting_;
  Factor factor_;
  Image image_;
  double balance_ = 0;
};

}  // namespace

double projection_work(const Reduced& problem) {
  double work = 5000 + 30 * real(problem.rows.size());
  for (Index block = 0; block < problem.blocks(); ++block) {
    const double n = real(problem.block_order(block));
    work += n > 1 ? 4000 + n * n * (60 + n / 6) : 30;
  }
  return work;
}

std::unique_ptr<SpectralModel> make_splitting_model(const Context& context, SpectralOracle& oracle, Factor&& start) {
  return std::make_unique<SplittingModel>(context, oracle, std::move(start));
}

}  // namespace specbundle::sdp
