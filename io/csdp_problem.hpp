// An SDPA file as CSDP reads it, for the programs that write theirs for CSDP.
#pragma once

#include <string>

#include "specbundle/problem.hpp"

namespace specbundle::io {

/// Beyond what read_sdpa() accepts, this passes over the rest of each line of the header, entries that are zero
/// wherever they lie, and text after the last entry.
Problem read_csdp_problem(const std::string& path);

}  // namespace specbundle::io
