#include "sdp/splitting/splitting.hpp"

#include <algorithm>
#include <cmath>

#include "base/fill_sample.hpp"
#include "base/rounded.hpp"
#include "base/work.hpp"

namespace specbundle::sdp {
namespace {

constexpr Index kMixedSteps = 15;
constexpr double kRelaxation = 1.5;
// The plain iteration never lengthens its step. A mixed point that does so by this factor is dropped.
constexpr double kWorstMix = 2;

// A change of t costs the history of the mixing, so it comes at growing intervals, and only if it is large enough.
constexpr double kLeastPeriod = 10;
constexpr double kLongestPeriod = 40;
constexpr double kPeriodShare = 0.06;
constexpr double kLeastChange = 1.2;
constexpr double kBalanceGain = 0.7;
constexpr double kLargestRatio = 100;
// Without an interior X or Z drifts for ever, and would draw t after it. So t goes no further the same way while the
// step grows, and is this many times its least.
constexpr double kRunaway = 10;

// The proximal term on y, which lets rows be dependent.
constexpr double kGramRidge = 1e-10;
// About half a minute.
constexpr double kMostGramFlops = 1e12;

}  // namespace

Splitting::Splitting(const Reduced& problem, const Factor& factor, const Vector& dual, double balance)
    : problem_(problem), packed_(problem), anderson_(packed_.cost.size(), kMixedSteps), balance_(balance), dual_(dual) {
  factor_gram();
  primal_ = factor.size() > 0 ? packed_.pack(factor) : Vector::Zero(packed_.cost.size());
  const Vector slack = packed_.cost - packed_.rows.transpose() * dual;
  if (balance_ == 0) balance_ = (1 + std::max(primal_.norm(), problem.rhs.norm())) / (1 + slack.norm());
  point_ = factor.size() > 0 ? primal_ + balance_ * slack : primal_;
}

void Splitting::factor_gram() {
  const UpperMatrix gram = gram_matrix(packed_.rows, kGramRidge);
  if (sample_exceeds(gram, 0, kMostGramFlops)) return;
  gram_ = std::make_unique<SparseCholesky>(gram);
  if (gram_->flops() > kMostGramFlops || 20 * gram_->entries() > kSpareBytes || !gram_->factor(gram)) gram_.reset();
}

void Splitting::evaluate(bool is_exact) {
  primal_ = packed_.project(point_, {step_size_, is_exact});
  image_ = 2 * primal_ - point_ + balance_ * packed_.cost;
  dual_ = gram_->solve((packed_.rows * image_ - problem_.rhs) / balance_ + kGramRidge * dual_);
  image_ = primal_ + balance_ * packed_.cost;
  image_.noalias() -= packed_.rows.transpose() * (balance_ * dual_).eval();
}

// The step has two orthogonal parts: one moves X on to the rows, and the other is t times the error of Z.
double Splitting::error_ratio() const {
  const Vector violation = packed_.rows * primal_ - problem_.rhs;
  const double ratio = std::sqrt(step_size_ * step_size_ / violation.dot(gram_->solve(violation)) - 1);
  return std::clamp(std::isnan(ratio) ? 1 : ratio, 1 / kLargestRatio, kLargestRatio);
}

// Levelling the two errors alone misses a slow drift of X or Z, which shows in how far each has moved.
bool Splitting::rebalance() {
  log_ratios_ += std::log(error_ratio());
  ++measured_;
  if (real(steps_ - marked_step_) < std::min(kLeastPeriod + kPeriodShare * real(steps_), kLongestPeriod)) return false;
  marked_step_ = steps_;
  Vector slack = (primal_ - point_) / balance_;
  double change = std::exp(kBalanceGain / 2 * std::exchange(log_ratios_, 0) / real(std::exchange(measured_, 0)));
  if (marked_primal_.size() > 0) {
    const double moved = (primal_ - marked_primal_).norm() / (balance_ * (slack - marked_slack_).norm());
    if (std::isnormal(moved)) change *= std::pow(std::clamp(moved, 1 / kLargestRatio, kLargestRatio), kBalanceGain);
  }
  marked_primal_ = primal_;
  marked_slack_ = std::move(slack);
  const double step = step_size_ / std::sqrt(balance_);
  least_step_ = std::min(least_step_, step);
  const bool worsens = step > std::max(kRunaway * least_step_, std::exchange(marked_size_, step));
  if (std::max(change, 1 / change) < kLeastChange || (worsens && (change - 1) * (last_change_ - 1) > 0)) return false;
  last_change_ = change;
  change = std::clamp(balance_ * change, kHalfDigits, 1 / kHalfDigits) / balance_;
  balance_ *= change;
  point_ = primal_ + change * (point_ - primal_);
  return true;
}

void Splitting::step(bool is_exact) {
  ++steps_;
  evaluate(is_exact);
  const Vector change = image_ - point_;
  const double size = change.norm();
  if (anderson_.has_mixed() && !(size <= kWorstMix * step_size_)) {
    point_ = fallback_;
    anderson_.forget();
    return step(is_exact);
  }
  step_size_ = size;
  if (steps_ % 2 == 0 && rebalance()) return anderson_.forget();
  fallback_ = point_ + kRelaxation * change;
  point_ = anderson_.next(fallback_, change);
}

}  // namespace specbundle::sdp
