// gzip, xz and bzip2. libarchive reads them too, but it does not test gzip's checksum, sets no limit to the memory for
// xz, and takes a damaged start of a later bzip2 stream for the end.
#pragma once

#include <optional>

#include "io/source.hpp"

namespace specbundle::io {

inline constexpr std::string_view kTooLargeUnpacked = "unpacked, its size exceeds the limit of 8 GiB";

/// Empty if the bytes are in none of these formats.
std::optional<std::string> decompressed(const Source& source, std::size_t max_bytes);

}  // namespace specbundle::io
