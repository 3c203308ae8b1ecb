// The entries of a quadratic binary program as each format lists them, and how to tell the formats apart.
#pragma once

#include "io/graph/arcs.hpp"
#include "io/qubo_comments.hpp"

namespace specbundle::io {

struct QuboEntries {
  /// Never `automatic`, and `ising` for every list of terms in spins.
  QuboFormat format;
  ArcList list;
  QuboComments comments;
  /// One triangle of a symmetric matrix stands for both.
  bool is_triangle = false;

  [[nodiscard]] bool has_spins() const { return format == QuboFormat::ising || comments.spin_line > 0; }
};

/// Of decoded text.
QuboEntries read_qubo_entries(const Source& source, QuboFormat format);

}  // namespace specbundle::io
