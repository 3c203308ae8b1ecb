// Lines above and below a list that have the shape of its rows: counts, totals and marks of the end.
#pragma once

#include "io/graph/arcs.hpp"

namespace specbundle::io {

/// What a row is, as in "an edge", and the --format that takes every line for one.
struct RowKind {
  std::string_view noun;
  std::string_view format;
};

inline constexpr RowKind kEdgeRows = {"an edge", "edges"};

/// Such as "Total".
bool is_summary_title(std::string_view word);

/// Warns if the first arc may count the vertices and the other arcs.
void doubt_counts(const Source& source, RowKind kind, ArcList& list);

/// Warns if the last arcs are unlike the others, and leaves out one that is plainly a total. The vertices must be in
/// the order in which they first appear.
void settle_footer(const Source& source, RowKind kind, ArcList& list);

}  // namespace specbundle::io
