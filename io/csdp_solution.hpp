// CSDP's solution format: y on the first line, then the entries of Z as matrix 1 and of X as matrix 2.
#pragma once

#include "io/output_file.hpp"
#include "io/source.hpp"
#include "proof/verify.hpp"

namespace specbundle::io {

/// X and Z are made definite, by as little as will do.
/// The result's cuts count as further rows, with their slacks in a last block, as write_sdpa() states them.
void write_csdp_solution(OutputFile& file, const Problem& problem, const Result& result);

/// The file may hold y alone.
proof::Candidate parse_csdp_solution(Source source, const Problem& problem);

/// Those of X in such a file.
double solution_entries(const Problem& problem);

}  // namespace specbundle::io
