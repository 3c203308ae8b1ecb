// What each column of an edge list holds.
#pragma once

#include "io/graph/arcs.hpp"
#include "io/graph/header.hpp"

namespace specbundle::io {

struct Columns {
  Header header;
  std::size_t tail = 0;
  std::size_t head = 1;
  std::size_t weight = kNoColumn;
  /// No row may have more fields.
  std::size_t width = kNoColumn;
  /// The third column holds dictionaries of attributes.
  bool has_attributes = false;
  /// Neither the user nor the titles have said which columns hold the vertices.
  bool ends_are_guessed = false;
};

/// From the options, the titles and the first rows. Refuses where they leave it open, and tells the list of lesser
/// doubts.
Columns find_columns(const Source& source, const Table& table, const GraphFileOptions& options, ArcList& list);

}  // namespace specbundle::io
