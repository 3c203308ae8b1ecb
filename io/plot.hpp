// A picture of a run, as SVG.
#pragma once

#include <span>

#include "io/output_file.hpp"
#include "specbundle/exact.hpp"

namespace specbundle::io {

/// Objectives and errors against time, and the spectrum of X. `title` may be any bytes. `spectrum` is largest first.
void write_plot(OutputFile& file, std::string_view title, std::span<const Progress> history, const Vector& spectrum,
                double tolerance);

/// The best value and the bound against time, their distance, and the size of the tree.
void write_search_plot(OutputFile& file, std::string_view title, std::span<const SearchProgress> history);

}  // namespace specbundle::io
