// The characters of UTF-8 text. Some have more than one spelling, such as an e with its accent as one code or as two.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <utility>

namespace specbundle::io {

/// Removes the first character from a text that has one. A byte that starts none has the code -1.
std::pair<int, std::string_view> take_character(std::string_view& text);
std::string utf8_of(int code);

/// The text in normal form C, which all its spellings share. Empty if it has that form already.
std::optional<std::string> respelled(std::string_view text);

inline std::string normal_form(std::string_view text) { return respelled(text).value_or(std::string(text)); }

}  // namespace specbundle::io
