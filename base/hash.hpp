// Random bits that depend only on a seed and a counter, for loops that threads or vector lanes share.
#pragma once

#include <cstdint>

namespace specbundle {

/// Multiplications and shifts with MurmurHash3's constants.
inline std::uint32_t hashed(std::uint32_t seed, std::uint32_t counter) {
  std::uint32_t bits = seed + 0x9E3779B9U * counter;
  bits = (bits ^ (bits >> 16U)) * 0x85EBCA6BU;
  bits = (bits ^ (bits >> 13U)) * 0xC2B2AE35U;
  return bits ^ (bits >> 16U);
}

}  // namespace specbundle
