// What a file may ask for. A header that exceeds a limit is refused before anything is allocated for it.
#pragma once

#include <cstdint>

#include "base/require.hpp"

namespace specbundle::io {

// kLargestOrder limits the rows too.
inline constexpr std::int64_t kMaxEntries = 500'000'000;
/// After unpacking, of all the files of an archive together.
inline constexpr std::size_t kMaxBytes = std::size_t{8} << 30U;
/// Of brackets or elements inside each other.
inline constexpr int kMaxNesting = 64;

// The look at the top of a file, which tells its layout: so many lines, and so much of a line of prose.
inline constexpr int kSampleLines = 50;
inline constexpr std::size_t kLongestLine = 200;

}  // namespace specbundle::io
