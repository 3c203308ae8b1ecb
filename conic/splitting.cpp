// Douglas and Rachford's iteration on w = s - z / rho, as in OSQP and COSMO (Garstka, Cannon and Goulart, 2021):
//
//   s = Proj(w),    (P + rho A'A) x = rho A'(b - 2 s + w) - c,    w <- w + (b - A x) - s.
#include "base/anderson.hpp"
#include "base/quasi_definite.hpp"
#include "base/rounded.hpp"
#include "base/work.hpp"
#include "conic/engine.hpp"
#include "pipeline/finish.hpp"

namespace specbundle::conic {
namespace {

constexpr Index kMixedSteps = 8;
constexpr int kIterationsPerStep = 5;
constexpr double kRelaxation = 1.5;
// The plain iteration never lengthens its step. A mixed point that does so by this factor is dropped.
constexpr double kWorstMix = 2;
constexpr double kEqualityWeight = 1000;
constexpr double kProximalRidge = 1e-9;
// A row up to this long adds its square to P. A longer one keeps an unknown of its own.
constexpr Index kShortRow = 8;
// A change of rho costs a factorisation and the history of the mixing, so it comes at growing intervals, and only if it
// is large.
constexpr double kPeriodShare = 0.2;
constexpr double kLeastChange = 2;
constexpr double kMovementGain = 0.8;
constexpr double kErrorGain = 0.2;
constexpr double kLargestRatio = 300;
// It gives up when its error has not halved in this many iterations, or in so many times those before.
constexpr double kLeastPatience = 1000;
constexpr double kPatience = 3;

class Splitting final : public Engine {
 public:
  Splitting(const Form& form, const Iterate& start, KeptFactor& kept)
      : form_(form),
        anderson_(form.rhs.size(), kMixedSteps),
        weights_(Vector::Ones(form.rhs.size())),
        iteration_work_(splitting_work(form)) {
    weights_.head(form.equalities).setConstant(kEqualityWeight);
    roots_ = weights_.cwiseSqrt();
    at_ = start.x.size() > 0 ? start : Iterate{Vector::Zero(form.cost.size()), 0 * form.rhs, 0 * form.rhs};
    if (std::isnormal(at_.z.norm() / at_.s.norm())) rho_ = at_.z.norm() / at_.s.norm();
    w_ = at_.s - at_.z.cwiseQuotient(rho_ * weights_);
    analyse(kept);
  }

  [[nodiscard]] const char* name() const override { return "conic splitting"; }
  [[nodiscard]] double work() const override { return work_; }
  [[nodiscard]] bool is_affordable() const { return 20 * factor_->entries() < kSpareBytes; }
  [[nodiscard]] Iterate point() const override { return at_; }

  [[nodiscard]] Iterate feasible_dual() const override {
    const Vector dx = solve(-form_.dual_residual(at_.x, multipliers_));
    return {at_.x + dx, at_.s, multipliers_ + rho_ * weights_.cwiseProduct(form_.matrix * dx)};
  }

  void keep_margin(double loss) override {
    const double margin = loss / std::max(form_.centre.dot(at_.s), 1.0);
    if (margin < kLeastChange * margin_ && margin > margin_ / kLeastChange) return;
    margin_ = margin;
    is_changed_ = true;
  }

  std::optional<Estimate> step() override {
    if (iterations_ == 0) factor();
    if (iterations_ > std::max(kLeastPatience, kPatience * marked_iteration_) + marked_iteration_) return {};
    for (int count = 0; count < kIterationsPerStep; ++count) iterate(count + 1 == kIterationsPerStep);
    const Vector primal = form_.primal_residual(at_);
    const Vector dual = form_.dual_residual(at_.x, at_.z);
    const double objective = form_.objective(at_);
    const Estimate estimate{objective, form_.errors_of(at_, primal, dual, objective)};
    if (!std::isfinite(primal.sum() + dual.sum())) return {};
    if (const double error = std::max(estimate.errors.primal, estimate.errors.dual); error < marked_error_ / 2)
      std::tie(marked_error_, marked_iteration_) = std::pair(error, iterations_);
    rebalance(estimate.errors);
    return estimate;
  }

 private:
  void analyse(KeptFactor& kept) {
    const auto variables = static_cast<int>(form_.cost.size());
    std::vector<Entry> rows;
    int order = variables;
    for (int row = 0; row < form_.matrix.rows(); ++row) {
      const bool is_short = form_.matrix.row(row).nonZeros() <= kShortRow;
      for (SparseRows::InnerIterator one(form_.matrix, row); one; ++one) {
        if (!is_short) rows.push_back({one.index(), order, one.value()});
        for (auto other = one; other && is_short; ++other)
          rows.push_back({one.index(), other.index(), weights_[row] * one.value() * other.value()});
      }
      if (!is_short) rows.push_back({order, order, -1 / weights_[row]});
      order += is_short ? 0 : 1;
    }
    form_.quadratic.for_each([&](Index row, Index col, Index) {
      rows.push_back({static_cast<int>(row), static_cast<int>(col), 0});
    });
    system_ = upper_matrix(order, rows);
    Vector signs = Vector::Ones(order);
    signs.tail(order - variables).setConstant(-1);
    factor_ = &kept.for_pattern(system_, signs);
    iteration_work_ += 2 * factor_->entries();
  }

  /// Of P / rho + A'A.
  void factor() {
    UpperMatrix matrix = system_;
    Index place = 0;
    form_.quadratic.for_each([&](Index row, Index col, Index k) {
      for (place = std::max(place, matrix.starts[col]); matrix.rows[place] != row;) ++place;
      matrix.values[place] += form_.quadratic.values[k] / rho_ + (row == col ? kProximalRidge : 0);
    });
    factor_->factor(matrix);
    work_ += factor_->flops() / kFlopsPerWork;
  }

  [[nodiscard]] Vector solve(const Vector& rhs) const {
    Vector whole = Vector::Zero(system_.order());
    whole.head(rhs.size()) = rhs / rho_;
    return factor_->solve(whole).head(rhs.size());
  }

  /// Sets the point and the multipliers that go with w, and returns the plain step. One that is shown lies in the
  /// cones.
  Vector evaluate(bool is_shown) {
    at_.s = w_ + margin_ / rho_ * form_.centre;
    for (const auto& cone : form_.cones) cone->project(at_.s, 1 / rho_, {step_size_, is_shown});
    at_.z = rho_ * weights_.cwiseProduct(at_.s - w_);
    const Vector aim = form_.rhs - 2 * at_.s + w_;
    at_.x = solve(rho_ * (form_.matrix.transpose() * weights_.cwiseProduct(aim) + kProximalRidge * at_.x) - form_.cost);
    const Vector image = form_.matrix * at_.x;
    multipliers_ = rho_ * weights_.cwiseProduct(image - aim);
    work_ += iteration_work_;
    return form_.rhs - image - at_.s;
  }

  void iterate(bool is_shown) {
    ++iterations_;
    if (std::exchange(is_changed_, false)) anderson_.forget();
    Vector change = evaluate(is_shown);
    if (anderson_.has_mixed() && !(roots_.cwiseProduct(change).norm() <= kWorstMix * step_size_)) {
      w_ = fallback_;
      anderson_.forget();
      change = evaluate(is_shown);
    }
    fallback_ = w_ + kRelaxation * change;
    change.array() *= roots_.array();
    step_size_ = change.norm();
    w_ = anderson_.next(fallback_, change);
  }

  /// So that s and z move about equally far, in the norm of w, and have about equal errors.
  void rebalance(const Errors& errors) {
    if (iterations_ < next_balance_) return;
    next_balance_ = iterations_ + kPeriodShare * iterations_;
    const Iterate marked = std::exchange(marked_, at_);
    const Index rows = at_.s.size() - form_.equalities;
    const bool has_mark = marked.s.size() > 0;
    const double ratio = (has_mark ? (at_.z - marked.z).tail(rows).norm() / (at_.s - marked.s).norm()
                                   : at_.z.tail(rows).norm() / at_.s.norm()) /
                         rho_;
    const auto damped = [](double value, double gain) {
      return std::pow(std::clamp(value, 1 / kLargestRatio, kLargestRatio), gain);
    };
    const double change = damped(ratio, kMovementGain) * damped(errors.primal / errors.dual, has_mark ? kErrorGain : 0);
    if (!(std::max(change, 1 / change) > kLeastChange)) return;
    rho_ = std::clamp(rho_ * change, kHalfDigits, 1 / kHalfDigits);
    w_ = at_.s - at_.z.cwiseQuotient(rho_ * weights_);
    if (form_.is_curved) factor();
    is_changed_ = true;
  }

  const Form& form_;
  Anderson anderson_;
  Vector weights_, roots_;  // rho's factor for each row, and its root
  UpperMatrix system_;      // without the values of P
  QuasiDefinite* factor_ = nullptr;
  Iterate at_, marked_;
  Vector w_, fallback_;  // and the plain iteration's, in place of a mixed one
  Vector multipliers_;   // They meet the dual's equation, and miss its cones by about the step.
  double rho_ = 1, margin_ = 0, step_size_ = 0;
  double iteration_work_, work_ = 0;
  double iterations_ = 0, next_balance_ = 0, marked_iteration_ = 0, marked_error_ = kInfinity;
  bool is_changed_ = false;
};

}  // namespace

double splitting_work(const Form& form) {
  double work = 3 * real(form.matrix.nonZeros()) + 30 * real(form.rhs.size());
  double fill = real(std::ssize(form.quadratic.values));
  for (Index row = 0; row < form.matrix.rows(); ++row) fill += std::pow(form.matrix.row(row).nonZeros(), 2) / 2;
  work += std::min({fill, std::pow(form.cost.size(), 2) / 2, 10 * work});
  for (const auto& cone : form.cones) work += cone->work();
  return work;
}

std::unique_ptr<Engine> splitting(const Form& form, const Iterate& start, KeptFactor& kept) {
  auto engine = std::make_unique<Splitting>(form, start, kept);
  return engine->is_affordable() ? std::move(engine) : nullptr;
}

}  // namespace specbundle::conic
