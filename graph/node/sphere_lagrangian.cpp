#include "graph/node/sphere_lagrangian.hpp"

#include <numeric>

namespace specbundle::graph {
namespace {

constexpr float kActiveShare = 0.4F;  // of the inequalities' stiffness, as not all of them pull

}  // namespace

SphereLagrangian::SphereLagrangian(const DenseSdp& sdp, double scale, NodePoint& point)
    : Lagrangian(sdp, scale, point), lengths_(1, point.order()) {
  point.diagonal.clear();
  restart(point.axes);
}

void SphereLagrangian::align(Random& random) {
  point_.axes = panel_of(principal_axes(point_.factor(), 0, random));
  normalise_columns(point_.axes);
  restart(point_.axes);
}

void SphereLagrangian::evaluate(Trial& trial) {
  penalise(trial);
  differentiate(trial);
  project_columns(trial.axes, trial.gradient, trial.radial);
  // The radial parts add up to twice the quadratic terms.
  const double quadratic = std::accumulate(trial.radial[0], trial.radial[1], 0.0) / 2;
  trial.value += quadratic;
  trial.plain_value += quadratic;
}

// Apart from the penalties, the Hessian acts on each axis as twice the dual matrix Z, whose many small eigenvalues are
// what makes the search slow.
void SphereLagrangian::prepare(const Test& should_stop) {
  if (is_prepared_) return;
  const int order = point_.order();
  const float stiffness = kActiveShare * penalties_->mean_stiffness();
  Panel base = x_;
  mirror(base);
  combine(matrix_, stiffness, base, base);
  for (int row = 0; row < order; ++row) base[row][row] -= now_.radial[0][row];
  const auto invert = [&](float shift) {
    preconditioner_ = base;
    for (int row = 0; row < order; ++row) preconditioner_[row][row] += shift;
    return invert_definite(preconditioner_);
  };
  float floor = kFirstShift;
  while (std::isfinite(floor) && !should_stop() && !invert(floor)) floor *= 2;
  if (should_stop()) return;
  // The penalties stiffen an axis in proportion to its squared length, and those lengths add up to the order.
  invert(2 * floor + stiffness * static_cast<float>(order) / static_cast<float>(now_.axes.rows()));
  is_prepared_ = true;
}

}  // namespace specbundle::graph
