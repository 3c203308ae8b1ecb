// The one way in for every input file: loading and decoding.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <utility>

#include "io/limits.hpp"

namespace specbundle::io {

struct Source {
  std::string name;
  std::string bytes;

  /// "NAME:LINE: cause", or "NAME: cause" for line 0.
  [[nodiscard]] std::string message(std::int64_t line, std::string_view cause) const;
  /// Throws that message as a FileError.
  [[noreturn]] void fail(std::int64_t line, std::string_view cause) const;
  [[nodiscard]] std::string warning(std::int64_t line, std::string_view cause) const;
};

/// The file's bytes as they are. "-" is standard input.
Source load_packed(const std::string& path);
/// The file's bytes, unpacked. An archive must hold one file.
Source load(const std::string& path);

/// Makes the bytes UTF-8, from UTF-8, UTF-16 or UTF-32 with or without a byte-order mark. Typographic minus signs and
/// no-break spaces become plain ones. Anything else is taken as Windows-1252, and then this returns false.
bool decode(Source& source);

/// With '?' for each control character.
std::string printable(std::string_view text);
/// A piece of the user's text for a message: in quotes, cut short, and without control characters.
std::string quoted(std::string_view text);

}  // namespace specbundle::io
