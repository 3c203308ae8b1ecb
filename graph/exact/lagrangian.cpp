#include "graph/exact/lagrangian.hpp"

#include <algorithm>
#include <numeric>

#include "base/arithmetic.hpp"
#include "graph/exact/penalties.hpp"

namespace specbundle::graph {
namespace {

// The penalty of the balance, over |a|^2. It does not fall with that of the inequalities, as an error in the balance
// costs the bound much.
constexpr float kBalancePenalty = 22;
// Under too small a one the multiplier swings ever wider. So it doubles whenever |R'a|^2 grows beyond this.
constexpr float kLargeImbalance = 1;
constexpr float kActiveShare = 0.4F;  // of the inequalities' stiffness, as not all of them pull
// Z is indefinite away from the optimum. Its shift doubles from here until that is cured, and then once more.
constexpr float kFirstShift = 0.04F;

}  // namespace

Lagrangian::Lagrangian(const Subproblem& subproblem, double scale, NodePoint& point)
    : point_(point),
      constant_(subproblem.constant),
      scale_(scale),
      objective_(point.order(), point.order()),
      balance_(subproblem.balance.size() > 0 ? 1 : 0, point.order()),
      x_(objective_) {
  balance_multiplier_.resize(point.axes.rows());
  restart();
  Matrix objective = -2 / scale * subproblem.objective;
  // Where a'X a = 0, it changes nothing to project C off a. Without that, the penalty would have to outweigh C's own
  // pull towards a single side.
  if (const Vector& a = subproblem.balance; a.squaredNorm() > 0) {
    centring_ = objective * a / a.squaredNorm();
    centring_ -= centring_.dot(a) / (2 * a.squaredNorm()) * a;
    for (int row = 0; row < point.order(); ++row) objective.col(row) -= a[row] * centring_ + centring_[row] * a;
  }
  for (int row = 0; row < point.order(); ++row) std::copy_n(&objective(0, row), point.order(), objective_[row]);
  std::ranges::copy(subproblem.balance, balance_[0]);
}

void Lagrangian::restart() {
  now_ = {point_.axes, point_.axes, Panel(1, point_.order())};
  next_ = now_;
  direction_ = point_.axes;
  pairs_.fill({point_.axes, point_.axes});
  known_pairs_ = 0;
  preconditioner_ = {};
}

void Lagrangian::align(Random& random) {
  const std::vector<float> old = balance_multiplier_;
  const Matrix turn = point_.align(random);
  balance_multiplier_.assign(point_.axes.rows(), 0);
  for (Index axis = 0; axis < std::min<Index>(point_.axes.rows(), turn.cols()); ++axis)
    balance_multiplier_[axis] = static_cast<float>(std::inner_product(old.begin(), old.end(), &turn(0, axis), 0.0));
  restart();
}

void Lagrangian::add_balance(Trial& trial) const {
  trial.balance_pull = balance_multiplier_;
  for (int axis = 0; balance_.rows() > 0 && axis < trial.axes.rows(); ++axis) {
    const float surplus = kernels::dot(trial.axes[axis], balance_[0], balance_.stride());
    const float pull = trial.balance_pull[axis] += balance_penalty_ * surplus;
    trial.value += pull * (pull / balance_penalty_ - surplus) / 2;
    trial.plain_value += pull * surplus / 2;
    for (int row = 0; row < balance_.cols(); ++row) trial.gradient[axis][row] += pull * balance_[0][row];
  }
}

void Lagrangian::evaluate(Trial& trial) {
  lower_gram(trial.axes, x_);
  matrix_ = objective_;
  const PenaltySums sums = apply_penalties(point_.inequalities, penalty_, x_, trial.pulls, matrix_);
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
void Lagrangian::prepare_preconditioner(const Test& should_stop) {
  const int order = point_.order();
  const float stiffness = kActiveShare * mean_stiffness(point_.inequalities, penalty_, order);
  Panel base = x_;
  mirror(base);
  combine(matrix_, stiffness, base, base);
  for (int row = 0; row < order; ++row) {
    base[row][row] -= now_.radial[0][row];
    for (int col = 0; balance_.rows() > 0 && col < order; ++col)
      base[row][col] += balance_penalty_ * balance_[0][row] * balance_[0][col];
  }
  const auto invert = [&](float shift) {
    preconditioner_ = base;
    for (int row = 0; row < order; ++row) preconditioner_[row][row] += shift;
    return invert_definite(preconditioner_);
  };
  float floor = kFirstShift;
  while (std::isfinite(floor) && !should_stop() && !invert(floor)) floor *= 2;
  if (should_stop()) {
    preconditioner_ = {};
    return;
  }
  // The penalties stiffen an axis in proportion to its squared length, and those lengths add up to the order.
  invert(2 * floor + stiffness * static_cast<float>(order) / static_cast<float>(now_.axes.rows()));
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
  const double noise = std::numeric_limits<float>::epsilon() * std::abs(now_.value);
  if (!(slope > 0)) return std::exchange(known_pairs_, 0) > 0;
  for (float length = 1;;) {
    combine(now_.axes, -length, direction_, next_.axes);
    normalise_columns(next_.axes);
    evaluate(next_);
    const double rise = next_.value - now_.value;
    if (rise <= noise) break;
    if (!(length * slope > noise)) return std::exchange(known_pairs_, 0) > 0;  // No shorter step could show a gain.
    length *= static_cast<float>(std::max(0.1, length * slope / (2 * (rise + length * slope))));
  }
  std::rotate(pairs_.begin(), pairs_.end() - 1, pairs_.end());
  Pair& pair = pairs_[0];
  combine(next_.axes, -1, now_.axes, pair.step);
  combine(next_.gradient, -1, now_.gradient, pair.change);
  pair.curvature = inner(pair.step, pair.change);
  known_pairs_ = pair.curvature > 1e-20F ? std::min(known_pairs_ + 1, kMemory) : 0;
  if (known_pairs_ > 0) {
    multiply(pair.change, preconditioner_, direction_);
    step_scale_ = pair.curvature / inner(direction_, pair.change);
  }
  std::swap(now_, next_);
  return true;
}

void Lagrangian::update_balance_multiplier() {
  float imbalance = 0;
  for (std::size_t axis = 0; axis < balance_multiplier_.size(); ++axis) {
    const float surplus = (now_.balance_pull[axis] - balance_multiplier_[axis]) / balance_penalty_;
    imbalance += surplus * surplus;
  }
  if (imbalance > std::max(imbalance_, kLargeImbalance) && stiffening_ < real(point_.order())) {
    stiffening_ *= 2;
    preconditioner_ = {};
  }
  imbalance_ = imbalance;
  balance_multiplier_ = now_.balance_pull;
}

double Lagrangian::iterate(int steps, float penalty, const Test& should_stop) {
  penalty_ = penalty;
  balance_penalty_ = stiffening_ * kBalancePenalty / std::max(1.0F, inner(balance_, balance_));
  [[maybe_unused]] const FlushSubnormals flush;
  evaluate(now_);
  if (preconditioner_.rows() == 0) prepare_preconditioner(should_stop);
  for (int step = 0; step < steps && !should_stop() && take_step();) ++step;
  point_.axes = now_.axes;
  for (std::size_t k = 0; k < now_.pulls.size(); ++k) point_.inequalities[k].multiplier = now_.pulls[k];
  update_balance_multiplier();
  return constant_ - scale_ * now_.plain_value;
}

Vector Lagrangian::balance_multiplier() const {
  Vector multiplier(std::ssize(balance_multiplier_));
  for (Index axis = 0; axis < multiplier.size(); ++axis) {
    const double centred = std::inner_product(centring_.begin(), centring_.end(), point_.axes[axis], 0.0);
    multiplier[axis] = scale_ * (balance_multiplier_[axis] - centred);
  }
  return multiplier;
}

}  // namespace specbundle::graph
