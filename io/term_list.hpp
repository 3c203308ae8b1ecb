// Two variables and a coefficient on each line, with no counts above: dimod's COO text, and tables such as i,j,q.
#pragma once

#include "io/graph/arcs.hpp"

namespace specbundle::io {

struct TermList {
  ArcList list;
  /// The line of a title that suggests spins, or 0.
  std::int64_t spin_hint_line = 0;
};

/// Whether the titles of its columns say that a table lists terms.
bool has_titles_of_terms(const Source& source);

/// With `guessing`, it also doubts a first line that could be something else.
TermList read_term_list(const Source& source, bool guessing);

}  // namespace specbundle::io
