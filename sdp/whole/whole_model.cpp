#include "sdp/model/block_factor.hpp"
#include "sdp/model/spectral_model.hpp"
#include "sdp/whole/whole_system.hpp"

namespace specbundle::sdp {
namespace {

// The proximal term leaves a primal residual of |step| / t. At this t one step is usually enough.
constexpr double kFirstStepsize = 1e14;
constexpr double kStepsizeLeap = 1e3;

class WholeModel final : public SpectralModel {
 public:
  WholeModel(const Context& context, SpectralOracle& oracle)
      : context_(context), oracle_(oracle), whole_(context.problem()), factor_(Factor::Zero(whole_.order, 1)) {
    image_.rows = Vector::Zero(whole_.rhs.size());
  }

  [[nodiscard]] core::BundleSettings bundle_settings() const override {
    return {.stepsize = kFirstStepsize, .max_stepsize = 1e30, .lift_centre_value = true};
  }

  [[nodiscard]] Pace pace() const override { return {.patience = 4, .ready_gap = 1, .is_exact = true}; }

  Answer evaluate(const Query& query) override {
    // Before the first step and after a stop, a rough value will do.
    return oracle_.evaluate(query.point, {.max_products = 50, .exact = factor_.norm() > 0 && !StopScope::is_due()});
  }

  // The trace constraint is left out of the subproblem. The driver then raises a above the solution's trace, which
  // makes this the solution with the constraint too.
  core::ProximalStep minimise(const core::Subproblem& subproblem) override {
    WholeSystem system(whole_, *context_.formulation, subproblem.centre, subproblem.stepsize);
    const InteriorPointOutcome outcome = solve_interior_point(system, [&](const PrimalDual& point) {
      context_.report({whole_.cost.dot(point.primal), whole_.apply(point.primal)}, point.primal.trace(), point.dual);
    });
    solved_ = outcome.error <= 1;
    factor_ = whole_.factor_of(outcome);
    image_ = context_.map().image(factor_);
    return {linearisation(context_.problem(), image_), outcome.point.dual};
  }

  // A solved subproblem leaves only the proximal term's error. An unsolved one needs more regularisation.
  [[nodiscard]] std::optional<double> preferred_stepsize(double current) const override {
    return solved_ ? current * kStepsizeLeap : current / kStepsizeLeap;
  }

  // An interior point has full rank. Its small eigenvalues only keep it inside.
  [[nodiscard]] std::optional<Factor> trimmed(const Factor& factor) const override {
    BlockFactor result;
    result.matrix = factor;
    result.align(context_.problem(), context_.options.max_rank);
    result.resize(result.largest_rank(0.1 * context_.options.tolerance));
    return std::move(result.matrix);
  }

  [[nodiscard]] Factor factor() const override { return factor_; }
  [[nodiscard]] const Image& image() const override { return image_; }
  [[nodiscard]] double primal_trace() const override { return factor_.squaredNorm(); }
  [[nodiscard]] Index rank() const override { return factor_.cols(); }

  void rows_changed() override {
    whole_ = WholeProblem(context_.problem());
    image_ = context_.map().image(factor_);
  }

 private:
  const Context& context_;
  SpectralOracle& oracle_;
  WholeProblem whole_;
  Factor factor_;
  Image image_;
  bool solved_ = false;
};

}  // namespace

std::unique_ptr<SpectralModel> make_whole_model(const Context& context, SpectralOracle& oracle, Factor&& /*start*/) {
  return std::make_unique<WholeModel>(context, oracle);
}

}  // namespace specbundle::sdp
