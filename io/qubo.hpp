// The formats of a quadratic binary program.
#pragma once

#include <array>

#include "io/source.hpp"
#include "specbundle/io.hpp"

namespace specbundle::io {

/// As --format spells them, in the order of QuboFormat.
inline constexpr std::array<std::string_view, 7> kQuboFormatNames = {"auto",   "biqmac", "qbsolv", "mtx",
                                                                     "matrix", "terms",  "ising"};

QuboFile parse_qubo(Source source, QuboFormat format);

}  // namespace specbundle::io
