#include "core/methods/bundle.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

#include "base/dense.hpp"
#include "core/methods/columns.hpp"

namespace specbundle::core {
namespace {

// Up to this size a cut costs little and may be needed again, so none is dropped.
constexpr Index kFreeSize = 100;

}  // namespace

bool Bundle::add(const Vector& point, const Answer& answer) {
  Index slot = std::ranges::max_element(cuts_, {}, &Cut::idle) - cuts_.begin();
  const Index needed = room_per_active_cut_ * (last_.weights.array() > 0).count() + 1;
  const bool grows = size() < std::min(capacity_, std::max(kFreeSize, needed));
  const bool merges = !grows && last_.weights[slot] > 0;
  if (merges) {
    slot = merge_lightest();
    last_.face = {};
  }
  if (grows) {
    slot = size();
    if (slot == slopes_.cols()) slopes_.conservativeResize(point.size(), std::min(capacity_, 2 * slot + 8));
    cuts_.emplace_back();
    gram_.conservativeResize(size(), size());
    last_.weights.conservativeResize(size());
  }
  cuts_[slot] = {answer.value - answer.subgradient.dot(point), answer.primal, !answer.outside_domain};
  slopes_.col(slot) = answer.subgradient;
  last_.weights[slot] = 0;
  update_gram(slot);
  return merges;
}

Index Bundle::merge_lightest() {
  std::vector<Index> order(size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::sort(order, {}, [&](Index k) { return last_.weights[k]; });
  // Of any three cuts, two are of one kind.
  if (size() > 2 && cuts_[order[0]].minorant != cuts_[order[1]].minorant)
    order.erase(order.begin() + (cuts_[order[0]].minorant == cuts_[order[2]].minorant ? 1 : 0));
  const Index freed = order[0];
  const Index kept = order[1];
  if (last_.weights[freed] == 0) return freed;
  last_.weights[kept] += last_.weights[freed];
  const double share = last_.weights[freed] / last_.weights[kept];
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
  const Vector column = products(slopes_.col(slot));
  for (Index k = 0; k < size(); ++k) gram_(k, slot) = gram_(slot, k) = column[k];
}

bool Bundle::solve(const Vector& cost, const Vector& shares) {
  // A stop inside the QP must leave the weights, which the primal average needs.
  record(solve_small_qp(gram_, cost, shares, {.weights = last_.weights, .face = std::exchange(last_.face, {})}));
  return !last_.unbounded;
}

void Bundle::record(QpSolution solution) {
  last_ = std::move(solution);
  for (Index k = 0; k < size(); ++k) cuts_[k].idle = last_.weights[k] > 0 ? 0 : cuts_[k].idle + 1;
}

Vector Bundle::minorants() const {
  return Vector::NullaryExpr(size(), [&](Index k) { return cuts_[k].minorant ? 1.0 : 0.0; });
}

Vector Bundle::constants() const {
  return Vector::NullaryExpr(size(), [&](Index k) { return cuts_[k].constant; });
}

// In bands, to spare a copy of all the slopes.
Matrix Bundle::gram_on(const std::vector<Index>& coordinates) const {
  Matrix gram = Matrix::Zero(size(), size());
  for (Index first = 0; first < std::ssize(coordinates); first += dense::kFullSpeedWidth) {
    Matrix band(std::min(dense::kFullSpeedWidth, std::ssize(coordinates) - first), size());
    for (Index k = 0; k < size(); ++k) {
      for (Index row = 0; row < band.rows(); ++row) band(row, k) = slopes_(coordinates[first + row], k);
    }
    gram += gram_of(band);
  }
  return gram;
}

Vector Bundle::products(const Vector& direction) const { return core::products(slopes_, direction, size()); }

Vector Bundle::combined_slope(const Vector& weights) const { return combine(slopes_, weights); }

Vector Bundle::combined_primal(const Vector& weights) const {
  Vector sum;
  for (Index k = 0; k < size(); ++k) {
    if (sum.size() == 0) sum = Vector::Zero(cuts_[k].primal.size());
    if (weights[k] > 0 && cuts_[k].primal.size() > 0) sum += weights[k] * cuts_[k].primal;
  }
  return sum;
}

}  // namespace specbundle::core
