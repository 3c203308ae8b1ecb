// The limits on a caller's arguments, and their check.
#pragma once

#include <stdexcept>

namespace specbundle {

/// Beyond this, squares overflow.
inline constexpr double kLargestValue = 1e150;
inline constexpr long kLargestOrder = 100'000'000;

inline void require(bool holds, const char* message) {
  if (!holds) throw std::invalid_argument(message);
}

}  // namespace specbundle
