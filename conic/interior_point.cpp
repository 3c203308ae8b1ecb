#include "base/rounded.hpp"
#include "base/work.hpp"
#include "conic/engine.hpp"
#include "conic/newton_system.hpp"
#include "pipeline/finish.hpp"

namespace specbundle::conic {
namespace {

constexpr double kUsualSteps = 18;
constexpr double kToBoundary = 0.99;
constexpr double kStartBeyond = 1.5;
constexpr double kStepAccuracy = 1e-7;
// Below this length, a step is tried again without its corrector, and nearer the centre.
constexpr double kShortStep = 0.1;
// Within this factor of the least mu, a step only centres.
constexpr double kNearLeast = 2;
// It gives up after so many steps in which its largest error has not halved. One that only centres counts as several.
constexpr int kMostIdleSteps = 15;
constexpr int kCentringWeight = 4;

/// Beside the factorisation.
double cone_work(const Form& form, double& largest_clique) {
  constexpr double kProjectionsPerStep = 6;
  double work = 20 * real(form.matrix.nonZeros() + std::ssize(form.quadratic.values));
  std::vector<const Cone*> last_user(form.cost.size());
  for (const auto& cone : form.cones) {
    work += kProjectionsPerStep * cone->work();
    if (!cone->is_dense()) continue;
    const int* const starts = form.matrix.outerIndexPtr() + cone->first();
    double columns = 0;
    for (int k = starts[0]; k < starts[cone->size()]; ++k)
      columns += std::exchange(last_user[form.matrix.innerIndexPtr()[k]], cone.get()) != cone.get() ? 1 : 0;
    work += cone->schur_work(columns, starts[cone->size()] - starts[0]) + 5 * columns * columns;
    largest_clique = std::max(largest_clique, columns);
  }
  return work;
}

class InteriorPoint final : public Engine {
 public:
  InteriorPoint(Form& form, KeptFactor& kept)
      : form_(form),
        at_{Vector::Zero(form.cost.size()), form.centre, form.centre},
        degree_(std::max(form.centre.squaredNorm(), 1.0)),
        system_(scaled(form, at_), kept) {
    double largest_clique = 0;
    step_work_ = cone_work(form, largest_clique) + system_.work();
  }

  [[nodiscard]] const char* name() const override { return "conic interior point"; }
  [[nodiscard]] double work() const override { return steps_ * step_work_; }
  [[nodiscard]] double step_work() const { return step_work_; }
  [[nodiscard]] Iterate point() const override { return at_; }

  [[nodiscard]] Iterate feasible_dual() const override {
    const Iterate change = system_.solve(-form_.dual_residual(at_.x, at_.z), Vector::Zero(at_.z.size()), kStepAccuracy);
    return {at_.x + change.x, at_.s, at_.z + change.z};
  }

  // Whole steps towards one point of the central path make the iterate feasible, and keep it well inside.
  void keep_margin(double loss) override { least_mu_ = loss / degree_; }

  std::optional<Estimate> step() override {
    if (steps_++ == 0) start();
    const auto scale = [&](const auto& cone) { return cone->scale(at_); };
    if (idle_steps_ > kMostIdleSteps || !std::ranges::all_of(form_.cones, scale)) return {};
    system_.factor();
    const double mu = mean_gap(at_);
    const bool only_centres = mu <= kNearLeast * least_mu_;
    Iterate change = only_centres ? direction(least_mu_, nullptr) : predicted_and_corrected(mu);
    double length = kToBoundary * longest_step(change, 1 / kToBoundary);
    if (length < kShortStep) {
      change = direction(mu, nullptr);
      length = (1 - kShortStep) * longest_step(change, 1 / (1 - kShortStep));
    }
    if (!(length > kHalfDigits) || !change.x.allFinite() || !change.z.allFinite()) return {};
    at_ = moved(change, length);
    const double objective = form_.objective(at_);
    const Estimate estimate{
        objective, form_.errors_of(at_, form_.primal_residual(at_), form_.dual_residual(at_.x, at_.z), objective)};
    const double error =
        std::max({estimate.errors.primal, estimate.errors.dual, estimate.errors.gap * (1 + 2 * std::abs(objective))});
    idle_steps_ = error < marked_error_ / 2 ? 0 : idle_steps_ + (only_centres ? kCentringWeight : 1);
    if (idle_steps_ == 0) marked_error_ = error;
    return estimate;
  }

 private:
  static const Form& scaled(Form& form, const Iterate& at) {
    for (const auto& cone : form.cones) cone->scale(at);
    return form;
  }

  /// On the ray of the centres, beyond the least-squares solutions of the primal and the dual.
  void start() {
    scaled(form_, at_);
    system_.factor();
    const Iterate primal = system_.solve(Vector::Zero(at_.x.size()), form_.rhs, kInfinity);
    const Iterate dual = system_.solve(-form_.cost, Vector::Zero(at_.z.size()), kInfinity);
    const auto size_of = [&](const Vector& z) {
      double size = 1;
      for (const auto& cone : form_.cones) {
        const double degree = form_.centre.segment(cone->first(), cone->size()).squaredNorm();
        if (degree > 0) size = std::max(size, z.segment(cone->first(), cone->size()).norm() / std::sqrt(degree));
      }
      return kStartBeyond * size;
    };
    at_ = {primal.x, size_of(primal.z) * form_.centre, size_of(dual.z) * form_.centre};
  }

  [[nodiscard]] double mean_gap(const Iterate& at) const {
    double sum = 0;
    for (const auto& cone : form_.cones) sum += cone->gap(at.s, at.z);
    return sum / degree_;
  }

  [[nodiscard]] Iterate moved(const Iterate& change, double length) const {
    return {at_.x + length * change.x, at_.s + length * change.s, at_.z + length * change.z};
  }

  [[nodiscard]] Iterate direction(double mu, const Iterate* affine) const {
    Vector d(at_.s.size());
    for (const auto& cone : form_.cones) cone->aim(at_, mu, affine, d);
    const Vector residual = form_.primal_residual(at_);
    const bool is_predictor = mu == 0 && affine == nullptr;
    Iterate change =
        system_.solve(-form_.dual_residual(at_.x, at_.z), d - residual, is_predictor ? kInfinity : kStepAccuracy);
    change.s = -residual - form_.matrix * change.x;
    Vector scaled_change(d.size());
    for (const auto& cone : form_.cones) {
      if (cone->is_dense()) continue;
      // This way is accurate beside a tiny s.
      cone->multiply(change.z, scaled_change);
      change.s.segment(cone->first(), cone->size()) = -(d + scaled_change).segment(cone->first(), cone->size());
    }
    return change;
  }

  [[nodiscard]] Iterate predicted_and_corrected(double mu) const {
    const Iterate affine = direction(0, nullptr);
    const double reach = longest_step(affine, 1);
    const double share = std::clamp(mean_gap(moved(affine, reach)) / mu, 1 - reach, 1.0);
    return direction(std::max(share * share * share * mu, least_mu_), &affine);
  }

  [[nodiscard]] double longest_step(const Iterate& change, double limit) const {
    for (const auto& cone : form_.cones) limit = cone->longest_step(at_, change, limit);
    return limit;
  }

  Form& form_;
  Iterate at_;
  double degree_;
  NewtonSystem system_;
  double least_mu_ = 0;
  double steps_ = 0, step_work_ = 0, marked_error_ = kInfinity;
  int idle_steps_ = 0;
};

}  // namespace

double interior_point_work(const Form& form) {
  double clique = 0;
  const double work = cone_work(form, clique);
  return 50 * clique * clique > kSpareBytes ? kInfinity
                                            : kUsualSteps * (work + clique * clique * clique / 3 / kFlopsPerWork);
}

std::unique_ptr<Engine> interior_point(Form& form, KeptFactor& kept) {
  if (interior_point_work(form) == kInfinity) return nullptr;
  auto engine = std::make_unique<InteriorPoint>(form, kept);
  return engine->step_work() < kInfinity ? std::move(engine) : nullptr;
}

}  // namespace specbundle::conic
