// A square matrix as a table, with or without labels above and beside it, and perhaps below a line with its order.
#pragma once

#include "io/graph/arcs.hpp"

namespace specbundle::io {

/// `advice` ends the message for a table that is not square, and says how to read it as something else.
ArcList read_square_table(const Source& source, std::string_view advice);

/// Whether each entry equals the one across the diagonal.
bool has_equal_mirrors(const ArcList& matrix);
bool is_triangular(const ArcList& matrix);

}  // namespace specbundle::io
