// Lines, words and numbers of decoded text.
#pragma once

#include <cstdint>
#include <optional>
#include <string_view>
#include <vector>

#include "io/number.hpp"
#include "io/source.hpp"

namespace specbundle::io {

/// Lines end with LF, CRLF or CR. A copy remembers the place.
class Lines {
 public:
  explicit Lines(std::string_view text) : rest_(text) {}

  /// Moves to the next line. False at the end.
  bool next();
  /// Moves to the next line that is not blank and does not start with one of `comment_marks`.
  bool next_data(std::string_view comment_marks);

  [[nodiscard]] std::string_view text() const { return line_; }
  [[nodiscard]] std::int64_t number() const { return number_; }
  [[nodiscard]] std::string_view rest() const { return rest_; }

 private:
  std::string_view rest_;
  std::string_view line_;
  std::int64_t number_ = 0;
};

/// Of those that are left and not marked by # or %, but no more than `most`.
std::int64_t count_data_lines(Lines lines, std::int64_t most);

/// The lines of places in a text, for parsers that give offsets. It is quick if they come in order.
class LineCounter {
 public:
  explicit LineCounter(std::string_view text) : text_(text), lines_(text) {}

  std::int64_t line_at(std::size_t offset);

 private:
  std::string_view text_;
  Lines lines_;
};

inline bool is_space(char c) { return c == ' ' || c == '\t' || c == '\f' || c == '\v'; }
std::string_view trimmed(std::string_view text);
std::string lowercase(std::string_view text);
bool is_any_of(std::string_view word, std::initializer_list<std::string_view> choices);
bool starts_with_any(std::string_view text, std::initializer_list<std::string_view> starts);
bool ends_with_any(std::string_view text, std::initializer_list<std::string_view> endings);

/// Splits at white space, up to a word that starts with # or %.
void split_words(std::string_view line, std::vector<std::string_view>& words);

/// Reads numbers for a file, and fails with its name and line.
struct Place {
  const Source& source;
  std::int64_t line;

  [[noreturn]] void fail(std::string_view cause) const { source.fail(line, cause); }
  [[nodiscard]] std::string warning(std::string_view cause) const { return source.warning(line, cause); }
  [[nodiscard]] double number(std::string_view word) const;
  /// For the data of a problem, on which a bound depends.
  [[nodiscard]] Rounded rounded(std::string_view word) const;
  /// A whole number in [low, high]. `what` names it in the message.
  [[nodiscard]] std::int64_t integer(std::string_view word, std::string_view what, std::int64_t low,
                                     std::int64_t high) const {
    std::int64_t whole = 0;
    return parse_short_integer(word, whole) && whole >= low && whole <= high ? whole
                                                                             : unusual_integer(word, what, low, high);
  }
  [[nodiscard]] std::int64_t unusual_integer(std::string_view word, std::string_view what, std::int64_t low,
                                             std::int64_t high) const;
};

}  // namespace specbundle::io
