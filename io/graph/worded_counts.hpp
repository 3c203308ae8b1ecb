// Counts of vertices and edges that say what they count, as in "12 nodes, 30 edges." or "n=12 m=30".
#pragma once

#include <array>

#include "io/text.hpp"

namespace specbundle::io {

/// The digits for vertices and for edges, if the next `count` lines of data say this and nothing else. Only then does
/// `lines` move past them.
std::optional<std::array<std::string_view, 2>> take_worded_counts(Lines& lines, int count);

}  // namespace specbundle::io
