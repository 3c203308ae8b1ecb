// A Point on disk, tied to its problem. docs/formats.md gives the layout.
#pragma once

#include <cstdint>

#include "io/output_file.hpp"
#include "io/source.hpp"
#include "specbundle/result.hpp"

namespace specbundle::io {

/// Part of the format: it must give the same value for the same problem in every release. It does not depend on the
/// order of entries. `with_cuts` tells a problem with a separator from the plain one.
std::uint64_t fingerprint(const Problem& problem, bool with_cuts);

void write_checkpoint(OutputFile& file, std::uint64_t problem_fingerprint, const Point& point);
Point parse_checkpoint(const Source& source, std::uint64_t problem_fingerprint);

}  // namespace specbundle::io
