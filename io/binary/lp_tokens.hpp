// The words of an LP file, which need no spaces between them.
#pragma once

#include "io/text.hpp"

namespace specbundle::io {

struct LpToken {
  enum class Kind { name, number, relation, mark, end };

  [[nodiscard]] bool is(std::string_view mark) const { return kind == Kind::mark && text == mark; }
  [[nodiscard]] bool is_sign() const { return is("+") || is("-"); }
  /// '<', '>' or '='.
  [[nodiscard]] char relation() const { return text[std::min(text.find_first_of("<>"), text.size() - 1)]; }

  Kind kind;
  std::string_view text;
  std::int64_t line;
  bool starts_line;
};

/// The last is of the kind `end`.
std::vector<LpToken> lp_tokens(std::string_view text);

}  // namespace specbundle::io
