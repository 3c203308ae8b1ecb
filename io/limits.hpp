// What a file may ask for. A header that exceeds a limit is refused before anything is allocated for it.
#pragma once

#include <cstdint>

#include "base/require.hpp"

namespace specbundle::io {

inline constexpr std::int64_t kMaxOrder = kLargestOrder;
inline constexpr std::int64_t kMaxRows = 100'000'000;
inline constexpr std::int64_t kMaxEntries = 500'000'000;
/// After unpacking, of all the files of an archive together.
inline constexpr std::size_t kMaxBytes = std::size_t{8} << 30U;
/// Of brackets or elements inside each other.
inline constexpr int kMaxNesting = 64;

}  // namespace specbundle::io
