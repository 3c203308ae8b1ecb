// What a file may ask for. A header that exceeds a limit is refused before anything is allocated for it.
#pragma once

#include <cstdint>

#include "base/require.hpp"

namespace specbundle::io {

inline constexpr std::int64_t kMaxOrder = kLargestOrder;
inline constexpr std::int64_t kMaxRows = 100'000'000;
inline constexpr std::int64_t kMaxEntries = 500'000'000;
/// After decompression.
inline constexpr std::size_t kMaxBytes = std::size_t{8} << 30U;

}  // namespace specbundle::io
