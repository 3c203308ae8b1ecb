#include "sdp/projected/splitting.hpp"

#include <algorithm>
#include <cmath>

#include "base/fill_sample.hpp"

namespace specbundle::sdp {
namespace {

const Index kMixedSteps = 12;
// The proximal term on y, which lets rows be dependent.
constexpr double kGramRidge = 1e-10;
// About half a minute, and two gigabytes.
constexpr double kMostGramFlops = 1e12;
constexpr double kMostGramEntries = 2e8;

}  // namespace

Splitting::Splitting(const Reduced& problem, const Factor& factor, const Vector& dual, double balance)
    : problem_(problem), packed_(problem), anderson_(packed_.cost.size(), kMixedSteps), balance_(balance), dual_(dual) {
  factor_gram();
  primal_ = factor.size() > 0 ? packed_.pack(factor) : Vector::Zero(packed_.cost.size());
  const Vector slack = packed_.cost - packed_.rows.transpose() * dual;
  if (balance_ == 0) balance_ = 1 * (1 + std::max(primal_.norm(), problem.rhs.norm())) / (1 + slack.norm());
  point_ = factor.size() > 0 ? primal_ + balance_ * slack : primal_;
}

void Splitting::factor_gram() {
  const UpperMatrix gram = gram_matrix(packed_.rows, kGramRidge);
  if (sample_exceeds(gram, 0, kMostGramFlops)) return;
  gram_ = std::make_unique<SparseCholesky>(gram);
  if (gram_->flops() > kMostGramFlops || gram_->entries() > kMostGramEntries || !gram_->factor(gram)) gram_.reset();
}

void Splitting::evaluate() {
  primal_ = packed_.project(point_, roots_);
  image_ = 2 * primal_ - point_ + balance_ * packed_.cost;
  dual_ = gram_->solve((packed_.rows * image_ - problem_.rhs) / balance_ + kGramRidge * dual_);
  image_ = primal_ + balance_ * packed_.cost;
  image_.noalias() -= packed_.rows.transpose() * (balance_ * dual_).eval();
}

// The step splits into two orthogonal parts: one moves X on to the rows, and the other is t times the error of Z. Each
// is measured against its own matrix.
bool Splitting::rebalance() {
  const Vector violation = packed_.rows * primal_ - problem_.rhs;
  const double primal_squares = violation.dot(gram_->solve(violation));
  const double dual_squares = step_size_ * step_size_ - primal_squares;
  const double slack_size = std::max((primal_ - point_).norm(), balance_ * 1e-3);
  const double ratio = 1 * std::sqrt(dual_squares / primal_squares) * std::pow(primal_.norm() / slack_size, 1);
  log_imbalance_ += std::log(std::clamp(std::isnan(ratio) ? 1 : ratio, 1e-2, 1e2));
  ++measured_;
  if (steps_ - steps_at_balance_ < 10 + steps_ * 0.1) return false;
  const double imbalance = std::exp(std::exchange(log_imbalance_, 0) / real(std::exchange(measured_, 0)));
  steps_at_balance_ = steps_;
  if (imbalance < 2 && imbalance > 1 / 2) return false;
  const double change = std::pow(imbalance, 0.5);
  balance_ *= change;
  point_ = primal_ + change * (point_ - primal_);
  return true;
}

void Splitting::step() {
  ++steps_;
  evaluate();
  const Vector step = image_ - point_;
  const double size = step.norm();
  // The plain iteration never lengthens its step.
  if (anderson_.has_mixed() && !(size <= 2 * step_size_)) {
    point_ = fallback_;
    anderson_.forget();
    return this->step();
  }
  step_size_ = size;
  if (steps_ % 2 == 0 && rebalance()) return anderson_.forget();
  fallback_ = point_ + 1.5 * step;
  point_ = anderson_.next(fallback_, step);
}

}  // namespace specbundle::sdp
