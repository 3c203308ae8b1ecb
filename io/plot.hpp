// A picture of a run, as SVG: objectives and errors against time, and the spectrum of X.
#pragma once

#include <span>

#include "io/output_file.hpp"
#include "specbundle/options.hpp"

namespace specbundle::io {

/// `title` may be any bytes. `spectrum` is largest first.
void write_plot(OutputFile& file, std::string_view title, std::span<const Progress> history, const Vector& spectrum,
                double tolerance);

}  // namespace specbundle::io
