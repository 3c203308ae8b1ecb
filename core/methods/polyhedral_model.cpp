#include "core/methods/polyhedral_model.hpp"

#include <cmath>
#include <utility>

#include "base/stop_scope.hpp"

namespace specbundle::core {
namespace {

// A Newton step that must be cut a thousandfold has the wrong bounds.
constexpr int kBisections = 10;

/// The dual of (2.5) has weights w that minimise  t |G w|^2 / 2 - w'values.
Vector dual_cost(const Vector& values, double stepsize) { return (values.maxCoeff() - values.array()) / stepsize; }

}  // namespace

ProximalStep PolyhedralModel::minimise(const Subproblem& subproblem) {
  const double stepsize = subproblem.stepsize;
  const Vector values = bundle_.values_at(subproblem.centre - stepsize * subproblem.normal);
  bundle_.solve(dual_cost(values, stepsize), bundle_.minorants());
  const Index bounds = (subproblem.normal.array() != 0).count();
  // Taking turns with the projection soon finds the active bounds, and may then crawl. Newton steps do not, but one
  // costs about as much as a turn for each cut. So it waits for as many turns that found no other bounds.
  if (bounds > 0 && bounds == std::exchange(active_bounds_, bounds) && ++slow_turns_ >= bundle_.size()) {
    slow_turns_ = 0;
    newton_step(subproblem.centre, stepsize);
  }
  return {{bundle_.constants().dot(bundle_.weights()), bundle_.combined_slope(bundle_.weights())}};
}

double PolyhedralModel::value(const Vector& point) const {
  StopScope::poll();
  return bundle_.values_at(point).maxCoeff();
}

// On the dual of the subproblem over the domain itself. The coordinates that the projection moves are held where it
// puts them, which is exact for a box once they are the right ones.
void PolyhedralModel::newton_step(const Vector& centre, double stepsize) {
  const Vector free_point = centre - stepsize * bundle_.combined_slope(bundle_.weights());
  Vector held = domain_.project(free_point);
  std::vector<Index> loose;
  for (Index k = 0; k < held.size(); ++k) {
    if (held[k] != free_point[k]) continue;
    loose.push_back(k);
    held[k] = centre[k];
  }
  if (loose.empty()) return;
  const Vector change = solve_small_qp(bundle_.gram_on(loose), dual_cost(bundle_.values_at(held), stepsize),
                                       bundle_.minorants(), {bundle_.weights()})
                            .weights -
                        bundle_.weights();
  // The dual is concave, so going only as far as it rises keeps all that the method's proof needs, on any domain.
  const Vector turn = bundle_.combined_slope(change);
  const double lift = bundle_.constants().dot(change);
  double share = 0;
  for (int halvings = 0; halvings <= kBisections && share < 1; ++halvings) {
    const double longer = share + std::ldexp(1, -halvings);
    if (lift + turn.dot(domain_.project(free_point - longer * stepsize * turn)) >= 0) share = longer;
  }
  bundle_.set_weights(bundle_.weights() + share * change);
}

}  // namespace specbundle::core
