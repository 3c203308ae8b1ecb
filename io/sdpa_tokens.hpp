// The words of an SDPA or CSDP file, without punctuation and comments.
#pragma once

#include <array>

#include "io/text.hpp"

namespace specbundle::io {

class SdpaTokens {
 public:
  explicit SdpaTokens(const Source& source) : source_(&source), lines_(source.bytes) {}

  /// The next word, on this line or a later one. Empty at the end.
  std::string_view next();
  /// The next word, which must exist. `what` names it in the message.
  std::string_view expect(std::string_view what);
  /// Whether this line has no more words.
  bool at_line_end() {
    std::string_view rest = rest_;  // A local stays in registers.
    while (!rest.empty() && kind_of(rest.front()) == Kind::separator) rest.remove_prefix(1);
    rest_ = rest;
    return rest.empty() || kind_of(rest.front()) == Kind::comment;
  }
  /// Drops the rest of this line if it goes on with something other than a number.
  void skip_remark();
  /// Drops the lines that start with something other than a number.
  void skip_title();
  /// Whether what is left of this line is the asterisks that Fortran prints for a number too wide for its field.
  bool at_overflow_mark() { return at_line_end() && rest_.size() > 1 && rest_[0] == '*' && rest_[1] == '*'; }

  [[nodiscard]] Place place() const { return {*source_, std::max<std::int64_t>(lines_.number(), 1)}; }
  /// The line of an *INTEGER section met so far, or 0.
  [[nodiscard]] std::int64_t integer_section() const { return integer_section_; }
  [[nodiscard]] std::string_view unread() const { return lines_.rest(); }

 private:
  enum class Kind : std::uint8_t { word, separator, comment };

  static constexpr auto kKinds = [] {
    std::array<Kind, 256> kinds{};
    for (const char c : std::string_view(" \t\f\v,;{}()[]")) kinds[static_cast<unsigned char>(c)] = Kind::separator;
    for (const char c : std::string_view("\"*#%=!")) kinds[static_cast<unsigned char>(c)] = Kind::comment;
    return kinds;
  }();

  static Kind kind_of(char c) { return kKinds[static_cast<unsigned char>(c)]; }

  bool reach_word();

  const Source* source_;
  Lines lines_;
  std::string_view rest_;
  std::int64_t integer_section_ = 0;
};

}  // namespace specbundle::io
