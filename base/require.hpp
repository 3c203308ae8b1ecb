// The check on a caller's argument.
#pragma once

#include <stdexcept>

namespace specbundle {

inline void require(bool holds, const char* message) {
  if (!holds) throw std::invalid_argument(message);
}

}  // namespace specbundle
