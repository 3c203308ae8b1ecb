// The fields of a line of delimited text.
#pragma once

#include <deque>

#include "io/text.hpp"

namespace specbundle::io {

using Fields = std::vector<std::string_view>;

class FieldSplitter {
 public:
  /// A space stands for any run of white space.
  explicit FieldSplitter(char delimiter) : delimiter_(delimiter) {}

  /// The delimiter that splits the first lines of `text` most evenly.
  static char detect(std::string_view text);

  /// Trimmed, unquoted, and without empty fields at the end. They stay valid as long as this object and the line do.
  /// Python's tuples, lists and dictionaries are not split. False if a quote is not closed.
  bool split(std::string_view line, Fields& fields);

  [[nodiscard]] char delimiter() const { return delimiter_; }

 private:
  std::optional<std::string_view> take_quoted(std::string_view& rest);

  char delimiter_;
  std::deque<std::string> unescaped_;
};

}  // namespace specbundle::io
