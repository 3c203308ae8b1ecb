// What the methods take for zero. All but the last are shares of the size of a result's terms.
#pragma once

#include <limits>

namespace specbundle::core {

/// The rounding error of one sum or one projection.
inline constexpr double kSumError = 8 * std::numeric_limits<double>::epsilon();
/// A result of many steps, such as an eigenvalue, that cancels to this share may be all rounding error.
inline constexpr double kCancelled = 1e-12;
/// The error of what a small QP finds, whose Gram matrix squares the condition.
inline constexpr double kQpError = 1e-10;
/// Stands in for a length of zero. The square of a Newton step along it does not overflow.
inline constexpr double kTiny = 1e-63;

}  // namespace specbundle::core
