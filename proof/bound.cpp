#include "proof/bound.hpp"

#include <algorithm>
#include <cmath>

#include "base/arithmetic.hpp"
#include "proof/measure.hpp"

namespace specbundle::proof {

Bound::Bound(const Result& result, Goal goal)
    : Bound(sign_of(goal) * result.bound, result.bound_kind, result.dual_radius) {}

Bound Bound::counted(Rounded value) {
  const StandardArithmetic arithmetic;
  return {printable_bound(value.upper()), BoundKind::certified};
}

Bound Bound::operator+(const Bound& other) const {
  const StandardArithmetic arithmetic;
  if (!std::isfinite(value_ + other.value_)) return {};
  const auto [weaker, stronger] = std::minmax(kind_, other.kind_);
  return {value_ == 0 ? other.value_ : printable_bound((Rounded{value_} + Rounded{other.value_}).upper()),
          weaker == BoundKind::certified ? stronger : weaker, std::max(radius_, other.radius_)};
}

void Bound::state_in(Result& result, Goal goal) const {
  result.bound = sign_of(goal) * value_ + 0.0;
  result.bound_kind = kind_;
  result.dual_radius = radius_;
}

void bound_if_infeasible(Result& result, Goal goal) {
  if (result.status == Status::primal_infeasible && result.infeasibility_proved)
    Bound(-kInfinity, BoundKind::certified).state_in(result, goal);
}

bool tighten_by_counting(Rounded value, Result& result) {
  const Bound bound = Bound::counted(value);
  if (!(bound.value() < result.bound)) return false;
  bound.state_in(result);
  result.dual_objective = bound.value();
  result.remark.clear();
  result.errors.dual = 0;
  result.errors.gap = relative_gap(result.primal_objective, bound.value());
  return true;
}

}  // namespace specbundle::proof
