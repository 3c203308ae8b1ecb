#include "sdp/model/spectral_model.hpp"
#include "sdp/whole/whole_system.hpp"

namespace specbundle::sdp {
namespace {

// The proximal term leaves a primal residual of |step| / t. At this t one step is usually enough.
constexpr double kFirstStepsize = 1e14;
constexpr double kStepsizeLeap = 1e3;

class WholeModel final : public SpectralModel {
 public:
  WholeModel(Workspace& workspace, SpectralOracle& oracle)
      : workspace_(workspace), oracle_(oracle), whole_(workspace.problem()), factor_(Factor::Zero(whole_.order, 1)) {
    image_.rows = Vector::Zero(whole_.rhs.size());
  }

  [[nodiscard]] core::BundleSettings bundle_settings() const override {
    return {.stepsize = kFirstStepsize, .max_stepsize = 1e30, .lift_centre_value = true};
  }

  Answer evaluate(const Query& query) override { return oracle_.evaluate(query.point, careful_plan()); }
  [[nodiscard]] OraclePlan careful_plan() const override {
    // Before the first step and after a stop, a rough value will do.
    return {.max_products = 50, .exact = factor_.norm() > 0 && !StopScope::is_due()};
  }
  void add(const Vector& /*point*/, const Answer& /*answer*/) override {}

  // The trace constraint is left out of the subproblem. The driver then raises a above the solution's trace, which
  // makes this the solution with the constraint too.
  core::ProximalStep minimise(const core::Subproblem& subproblem) override {
    WholeSystem system(whole_, workspace_.tolerances(), subproblem.centre, subproblem.stepsize);
    const InteriorPointOutcome outcome = solve_interior_point(system, [&](const Iterate& point) {
      workspace_.report({whole_.cost.dot(point.primal), whole_.apply(point.primal)}, point.primal.trace(), point.dual);
    });
    solved_ = outcome.error <= 1;
    factor_ = whole_.factor_of(outcome);
    image_ = workspace_.map().image(factor_);
    return {linearisation(workspace_.problem(), image_), outcome.point.dual};
  }

  // A solved subproblem leaves only the proximal term's error. An unsolved one needs more regularisation.
  [[nodiscard]] std::optional<double> preferred_stepsize(double current) const override {
    return solved_ ? current * kStepsizeLeap : current / kStepsizeLeap;
  }

  Factor factor() override { return factor_; }
  [[nodiscard]] const Image& image() const override { return image_; }
  [[nodiscard]] double primal_trace() const override { return factor_.squaredNorm(); }
  [[nodiscard]] Index rank() const override { return factor_.cols(); }
  [[nodiscard]] Index patience() const override { return 4; }

  void rows_changed() override {
    whole_ = WholeProblem(workspace_.problem());
    image_ = workspace_.map().image(factor_);
  }

 private:
  Workspace& workspace_;
  SpectralOracle& oracle_;
  WholeProblem whole_;
  Factor factor_;
  Image image_;
  bool solved_ = false;
};

}  // namespace

std::unique_ptr<SpectralModel> make_whole_model(Workspace& workspace, SpectralOracle& oracle) {
  return std::make_unique<WholeModel>(workspace, oracle);
}

}  // namespace specbundle::sdp
