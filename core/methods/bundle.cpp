#include "core/methods/bundle.hpp"

#include <algorithm>
#include <numeric>

namespace specbundle::core {

void Bundle::add(const Vector& point, const Answer& answer) {
  if (size() == slopes_.cols() && size() < capacity_)
    slopes_.conservativeResize(point.size(), std::min(capacity_, 2 * size() + 8));
  const Index slot = free_slot();
  cuts_[slot] = {answer.value - answer.subgradient.dot(point), answer.primal, !answer.outside_domain};
  slopes_.col(slot) = answer.subgradient;
  weights_[slot] = 0;
  update_gram(slot);
}

Index Bundle::free_slot() {
  if (size() < capacity_) {
    cuts_.emplace_back();
    gram_.conservativeResize(size(), size());
    weights_.conservativeResize(size());
    return size() - 1;
  }
  const Index idlest = std::ranges::max_element(cuts_, {}, &Cut::idle) - cuts_.begin();
  return weights_[idlest] == 0 ? idlest : merge_lightest();
}

Index Bundle::merge_lightest() {
  std::vector<Index> order(size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::sort(order, {}, [&](Index k) { return weights_[k]; });
  // Of any three cuts, two are of one kind.
  if (size() > 2 && cuts_[order[0]].minorant != cuts_[order[1]].minorant)
    order.erase(order.begin() + (cuts_[order[0]].minorant == cuts_[order[2]].minorant ? 1 : 0));
  const Index freed = order[0];
  const Index kept = order[1];
  if (weights_[freed] == 0) return freed;
  weights_[kept] += weights_[freed];
  const double share = weights_[freed] / weights_[kept];
  Cut& cut = cuts_[kept];
  cut.constant += share * (cuts_[freed].constant - cut.constant);
  cut.primal *= 1 - share;
  if (cut.primal.size() == 0) cut.primal = Vector::Zero(cuts_[freed].primal.size());
  if (cuts_[freed].primal.size() > 0) cut.primal += share * cuts_[freed].primal;
  slopes_.col(kept) += share * (slopes_.col(freed) - slopes_.col(kept));
  update_gram(kept);
  return freed;
}

void Bundle::update_gram(Index slot) {
  const Vector products = slopes().transpose() * slopes_.col(slot);
  gram_.col(slot) = products;
  gram_.row(slot) = products;
}

void Bundle::set_weights(Vector weights) {
  weights_ = std::move(weights);
  for (Index k = 0; k < size(); ++k) cuts_[k].idle = weights_[k] > 0 ? 0 : cuts_[k].idle + 1;
}

Vector Bundle::minorants() const {
  return Vector::NullaryExpr(size(), [&](Index k) { return cuts_[k].minorant ? 1.0 : 0.0; });
}

Vector Bundle::constants() const {
  return Vector::NullaryExpr(size(), [&](Index k) { return cuts_[k].constant; });
}

Vector Bundle::combined_slope(const Vector& weights) const {
  Vector sum = Vector::Zero(slopes_.rows());
  for (Index k = 0; k < size(); ++k) {
    if (weights[k] > 0) sum += weights[k] * slopes_.col(k);
  }
  return sum;
}

Vector Bundle::combined_primal(const Vector& weights) const {
  Vector sum;
  for (Index k = 0; k < size(); ++k) {
    if (sum.size() == 0) sum = Vector::Zero(cuts_[k].primal.size());
    if (weights[k] > 0 && cuts_[k].primal.size() > 0) sum += weights[k] * cuts_[k].primal;
  }
  return sum;
}

}  // namespace specbundle::core
