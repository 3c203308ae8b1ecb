// gzip and xz. libarchive reads them too, but it neither tests gzip's checksum nor limits the memory for xz.
#pragma once

#include <optional>

#include "io/source.hpp"

namespace specbundle::io {

inline constexpr std::string_view kTooLargeUnpacked = "unpacked, its size exceeds the limit of 8 GiB";

/// Empty if the bytes are in neither format.
std::optional<std::string> decompressed(const Source& source, std::size_t max_bytes);

}  // namespace specbundle::io
