// Unicode spells some characters in more than one way, such as an e with its accent as one code point or as two.
#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace specbundle::io {

/// UTF-8 text in normal form C, which all its spellings share. Empty if it has that form already.
std::optional<std::string> respelled(std::string_view text);

inline std::string normal_form(std::string_view text) { return respelled(text).value_or(std::string(text)); }

}  // namespace specbundle::io
