#include "proof/orientation.hpp"

#include <cmath>

#include "base/arithmetic.hpp"
#include "base/require.hpp"
#include "proof/measure.hpp"

namespace specbundle::proof {

Orientation::Orientation(Goal goal, Rounded constant) : goal_(goal), shift_{sign() * constant.value, constant.error} {
  require(std::abs(constant.value) <= kLargestValue && constant.error >= 0 && constant.error <= kLargestValue,
          "the objective's constant is not finite or exceeds 1e150");
}

double Orientation::own_bound(double standard) const {
  const StandardArithmetic arithmetic;
  const bool moves = has_shift() && std::isfinite(standard);
  return sign() * (moves ? printable_bound((Rounded{standard} + shift_).upper()) : standard) + 0.0;
}

void Orientation::restate(Result& standard, bool is_ray) const {
  standard.dual *= sign();
  standard.bound = own_bound(standard.bound);
  const bool moves = has_shift() && std::isfinite(standard.attained);
  standard.attained =
      sign() * (moves ? -printable_bound(-(Rounded{standard.attained} + shift_).lower()) : standard.attained) + 0.0;
  for (double* value : {&standard.primal_objective, &standard.dual_objective})
    *value = is_ray ? sign() * *value : own_value(*value);
}

/// A standard bound of at most this gives an own bound that reaches the cutoff.
double Orientation::standard_cutoff(double cutoff) const {
  const StandardArithmetic arithmetic;
  if (!has_shift()) return sign() * cutoff;
  const Rounded inner{std::nextafter(sign() * cutoff, -kInfinity)};
  const Rounded difference = inner + negated(shift_);
  return Rounded{difference.value, 4 * difference.error + 8 * kUnitRoundoff * std::abs(cutoff)}.lower();
}

Options Orientation::standard(Options own) const {
  if (own.cutoff) own.cutoff = standard_cutoff(*own.cutoff);
  own.offset = sign() * own.offset + shift_.value;
  if (!own.on_progress) return own;
  own.on_progress = [*this, observe = std::move(own.on_progress)](Progress progress) {
    progress.dual_estimate = own_value(progress.dual_estimate);
    progress.primal_objective = own_value(progress.primal_objective);
    if (has_shift()) progress.errors.gap = relative_gap(progress.primal_objective, progress.dual_estimate);
    observe(progress);
  };
  return own;
}

}  // namespace specbundle::proof
