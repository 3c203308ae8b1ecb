// What the comments of a quadratic binary program say about its objective.
#pragma once

#include "io/text.hpp"

namespace specbundle::io {

struct QuboComments {
  Rounded offset;
  /// The lines of these statements, or 0.
  std::int64_t offset_line = 0;
  std::int64_t spin_line = 0;
  std::int64_t binary_line = 0;
  /// Of a comment that mentions spins but states nothing.
  std::int64_t spin_hint_line = 0;
  /// Of what is stated and not applied, or may be.
  std::vector<std::string> warnings;

  [[nodiscard]] bool has_vartype() const { return spin_line > 0 || binary_line > 0; }
};

bool mentions_spins(std::string_view text);

/// Comments start with # or %, and with `has_c_lines` also with a c at the start of a line.
QuboComments read_qubo_comments(const Source& source, bool has_c_lines);

}  // namespace specbundle::io
