// When a free variable is worth eliminating by a row, after Markowitz.
#pragma once

#include "specbundle/types.hpp"

namespace specbundle {

/// Of a pivot, beside the largest coefficient that could take its place.
inline constexpr double kLeastPivotShare = 0.1;

/// For a row of `length` terms and a variable in `height` rows. A pivot may create some terms for each one that it
/// removes, and a few more, so that small systems go entirely.
inline bool fills_little(Index length, Index height) {
  constexpr Index kFillRatio = 4;
  constexpr Index kFreeFill = 400;
  return (length - 1) * (height - 1) <= kFillRatio * (length + height) + kFreeFill;
}

}  // namespace specbundle
