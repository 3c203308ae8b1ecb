// What the methods take for zero. All but the last are shares of the size of a result's terms.
#pragma once

#include "base/rounded.hpp"

namespace specbundle::core {

/// The rounding error of one sum or one projection.
inline constexpr double kSumError = 16 * kUnitRoundoff;
/// The error of what a small QP finds, whose Gram matrix squares the condition.
inline constexpr double kQpError = 1e-10;
/// Stands in for a length of zero. The square of a Newton step along it does not overflow.
inline constexpr double kTiny = 1e-63;

}  // namespace specbundle::core
