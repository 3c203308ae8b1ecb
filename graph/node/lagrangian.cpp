#include "graph/node/lagrangian.hpp"

#include <algorithm>

#include "base/arithmetic.hpp"

namespace specbundle::graph {

Lagrangian::Lagrangian(const DenseSdp& sdp, double scale, NodePoint& point)
    : point_(point),
      scale_(scale),
      objective_(panel_of(-2 / scale * sdp.projected)),
      x_(point.order(), point.order()),
      parts_(sdp.sparse.parts),
      constant_(sdp.sparse.constant.value) {
  for (int row = 0; row < point.order(); ++row) objective_[row][row] /= 2;
}

void Lagrangian::restart(Panel axes) {
  now_ = next_ = {axes, axes, Panel(1, point_.order())};
  pairs_.fill({axes, axes});
  direction_ = std::move(axes);
  known_pairs_ = 0;
  is_prepared_ = false;
}

void Lagrangian::penalise(Trial& trial) {
  lower_gram(trial.axes, x_);
  matrix_ = objective_;
  const PenaltySums sums = penalties_->apply(x_, trial.pulls, matrix_);
  trial.value = sums.pairs + sums.value;
  trial.plain_value = sums.pairs - sums.slacks;
}

void Lagrangian::differentiate(Trial& trial) {
  mirror(matrix_);
  for (int row = 0; row < matrix_.rows(); ++row) matrix_[row][row] *= 2;  // It is its own mirror image.
  multiply(trial.axes, matrix_, trial.gradient);
}

// Nocedal's two loops. The step is minus the direction.
void Lagrangian::find_direction() {
  Panel& rest = next_.gradient = now_.gradient;
  std::array<float, kMemory> shares = {};
  for (int k = 0; k < known_pairs_; ++k) {
    shares[k] = inner(pairs_[k].step, rest) / pairs_[k].curvature;
    combine(rest, -shares[k], pairs_[k].change, rest);
  }
  precondition(rest, direction_);
  if (step_scale_ != 1) combine(direction_, step_scale_ - 1, direction_, direction_);
  for (int k = known_pairs_ - 1; k >= 0; --k) {
    const auto& [step, change, curvature] = pairs_[k];
    combine(direction_, shares[k] - inner(change, direction_) / curvature, step, direction_);
  }
  make_tangent(direction_);
}

bool Lagrangian::take_step() {
  find_direction();
  const float slope = slope_ = inner(direction_, now_.gradient);
  const double noise = std::numeric_limits<float>::epsilon() * (std::abs(now_.value) + point_.order());
  if (!(slope > 0)) return std::exchange(known_pairs_, 0) > 0;
  for (float length = 1;;) {
    combine(now_.axes, -length, direction_, next_.axes);
    retract(next_.axes);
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
    precondition(pair.change, direction_);
    step_scale_ = pair.curvature / inner(direction_, pair.change);
  }
  std::swap(now_, next_);
  return true;
}

double Lagrangian::iterate(int steps, float penalty, const Test& should_stop) {
  penalty_ = penalty;
  penalties_.emplace(point_, parts_, penalty, x_.stride());
  [[maybe_unused]] const FlushSubnormals flush;
  evaluate(now_);
  prepare(should_stop);
  for (int step = 0; (step < steps || needs_more(step)) && !should_stop() && take_step();) ++step;
  penalties_->keep(now_.pulls);
  keep();
  return constant_ - scale_ * now_.plain_value;
}

}  // namespace specbundle::graph
