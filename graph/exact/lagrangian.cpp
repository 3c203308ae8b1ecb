#include "graph/exact/lagrangian.hpp"

#include <algorithm>
#include <numeric>

#include "base/arithmetic.hpp"

namespace specbundle::graph {
namespace {

constexpr int kMostBacktracks = 6;
constexpr double kValueNoise = 2e-7;  // a few roundings

}  // namespace

Lagrangian::Lagrangian(const Subproblem& subproblem, double scale, NodePoint& point)
    : point_(point),
      constant_(subproblem.constant),
      scale_(scale),
      objective_(point.order(), point.order()),
      balance_(subproblem.balance.size() > 0 ? 1 : 0, point.order()),
      balance_multiplier_(point.axes.rows()),
      balance_penalty_(static_cast<float>(TUNE(SIGMA, 10) / std::max(1.0, subproblem.balance.squaredNorm()))),
      x_(objective_),
      now_{point.axes, point.axes, Panel(1, point.order())},
      next_(now_),
      direction_(point.axes) {
  for (int row = 0; row < point.order(); ++row) {
    std::ranges::transform(subproblem.objective.col(row), objective_[row],
                           [factor = -2 / scale](double entry) { return static_cast<float>(factor * entry); });
  }
  std::ranges::copy(subproblem.balance, balance_[0]);
  pairs_.fill({point.axes, point.axes});
}

void Lagrangian::add_balance(Trial& trial) const {
  trial.balance_pull = balance_multiplier_;
  for (int axis = 0; balance_.rows() > 0 && axis < trial.axes.rows(); ++axis) {
    const float surplus = kernels::dot(trial.axes[axis], balance_[0], balance_.size());
    const float pull = trial.balance_pull[axis] += balance_penalty_ * surplus;
    trial.value += pull * (pull / balance_penalty_ - surplus) / 2;
    trial.plain_value += pull * surplus / 2;
    for (int row = 0; row < balance_.cols(); ++row) trial.gradient[axis][row] += pull * balance_[0][row];
  }
}

void Lagrangian::evaluate(Trial& trial) {
  gram(trial.axes, false, x_);
  const Penalties::Sums sums = penalties_.pull(x_, trial.pulls);
  matrix_ = objective_;
  penalties_.spread(trial.pulls, matrix_);
  mirror(matrix_);
  multiply(trial.axes, matrix_, trial.gradient);
  trial.value = sums.pairs + sums.value;
  trial.plain_value = sums.pairs - sums.slacks;
  add_balance(trial);
  project_columns(trial.axes, trial.gradient, trial.radial);
  // The radial parts add up to twice the quadratic terms, and once the balance's linear one.
  const double quadratic = std::accumulate(trial.radial[0], trial.radial[1], 0.0) / 2;
  trial.value += quadratic;
  trial.plain_value += quadratic;
}

// Apart from the penalties, the Hessian acts on each axis as twice the dual matrix Z, whose many small eigenvalues are
// what makes the search slow.
void Lagrangian::precondition() {
  for (float shift = TUNE(DELTA, 0.5); std::isfinite(shift); shift *= 2) {
    preconditioner_ = matrix_;
    for (int row = 0; row < point_.order(); ++row) {
      preconditioner_[row][row] += shift - now_.radial[0][row];
      for (int col = 0; balance_.rows() > 0 && col < point_.order(); ++col)
        preconditioner_[row][col] += balance_penalty_ * balance_[0][row] * balance_[0][col];
    }
    if (invert_definite(preconditioner_)) return;
  }
}

// Nocedal's two loops. The step is minus the direction.
void Lagrangian::find_direction() {
  Panel& rest = next_.gradient = now_.gradient;
  std::array<float, kMemory> shares = {};
  for (int k = 0; k < known_pairs_; ++k) {
    shares[k] = inner(pairs_[k].step, rest) / pairs_[k].curvature;
    combine(rest, -shares[k], pairs_[k].change, rest);
  }
  multiply(rest, preconditioner_, direction_);
  if (step_scale_ != 1) combine(direction_, step_scale_ - 1, direction_, direction_);
  for (int k = known_pairs_ - 1; k >= 0; --k) {
    const auto& [step, change, curvature] = pairs_[k];
    combine(direction_, shares[k] - inner(change, direction_) / curvature, step, direction_);
  }
  project_columns(now_.axes, direction_, next_.radial);
}

bool Lagrangian::take_step() {
  find_direction();
  const float slope = inner(direction_, now_.gradient);
  float length = 1;
  for (int attempt = 0;; ++attempt) {
    if (attempt == kMostBacktracks || !(slope > 0)) return std::exchange(known_pairs_, 0) > 0;
    combine(now_.axes, -length, direction_, next_.axes);
    normalise_columns(next_.axes);
    evaluate(next_);
    const double rise = next_.value - now_.value;
    if (rise <= kValueNoise * std::abs(now_.value)) break;
    length *= static_cast<float>(std::max(0.1, length * slope / (2 * (rise + length * slope))));
  }
  std::rotate(pairs_.begin(), pairs_.end() - 1, pairs_.end());
  Pair& pair = pairs_[0];
  combine(next_.axes, -1, now_.axes, pair.step);
  combine(next_.gradient, -1, now_.gradient, pair.change);
  pair.curvature = inner(pair.step, pair.change);
  known_pairs_ = pair.curvature > 1e-20F ? std::min<int>(known_pairs_ + 1, TUNE(MEM, kMemory)) : 0;
  if (TUNE(GAMMA, 0) > 0) step_scale_ = TUNE(GAMMA, 0);
  else if (known_pairs_ > 0) {
    multiply(pair.change, preconditioner_, direction_);
    step_scale_ = pair.curvature / inner(direction_, pair.change);
    if (TUNE(TRACE, 0) > 1) std::printf("  gamma %.3f len %.2f slope %.2g\n", step_scale_, length, slope);
  }
  std::swap(now_, next_);
  return true;
}

double Lagrangian::iterate(int steps) {
  [[maybe_unused]] const FlushSubnormals flush;
  penalties_.set(point_.inequalities, x_.stride());
  evaluate(now_);
  if (rounds_++ % int(TUNE(REFRESH, 3)) == 0) precondition();
  if (TUNE(FORGET, 0) > 0) known_pairs_ = 0;
  for (int step = 0; step < steps && take_step();) ++step;
  point_.axes = now_.axes;
  for (std::size_t k = 0; k < now_.pulls.size(); ++k) point_.inequalities[k].multiplier = now_.pulls[k];
  std::erase_if(point_.inequalities, [](const Inequality& inequality) { return inequality.multiplier == 0; });
  balance_multiplier_ = now_.balance_pull;
  return constant_ - scale_ * now_.plain_value;
}

Vector Lagrangian::balance_multiplier() const {
  Vector multiplier(std::ssize(balance_multiplier_));
  std::ranges::transform(balance_multiplier_, multiplier.begin(), [&](float entry) { return scale_ * entry; });
  return multiplier;
}

}  // namespace specbundle::graph
