// y as one number a line, and R as a Matrix Market array or a NumPy file.
#pragma once

#include "io/output_file.hpp"
#include "io/source.hpp"
#include "specbundle/types.hpp"

namespace specbundle::io {

void write_dual(OutputFile& file, const Vector& dual);
Vector parse_dual(Source source, Index size);

/// NumPy if the file's name ends in ".npy".
void write_factor(OutputFile& file, const Factor& factor);
/// Tells the two forms apart by content.
Factor parse_factor(Source source, Index rows);

}  // namespace specbundle::io
