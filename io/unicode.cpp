#include "io/unicode.hpp"

#include <utf8proc.h>

#include <algorithm>
#include <cstdlib>
#include <memory>

namespace specbundle::io {
namespace {

/// Whether a byte starts no character that changes or joins an earlier one. That holds below U+0300, and for most of
/// Cyrillic, of the Chinese characters and of the Korean syllables.
bool is_inert(unsigned char byte) {
  return byte < 0xCC || byte == 0xD0 || byte == 0xD1 || (byte >= 0xE4 && byte <= 0xE9) || byte == 0xEB || byte == 0xEC;
}

}  // namespace

std::pair<int, std::string_view> take_character(std::string_view& text) {
  utf8proc_int32_t code = -1;
  const utf8proc_ssize_t size =
      utf8proc_iterate(reinterpret_cast<const utf8proc_uint8_t*>(text.data()), std::ssize(text), &code);
  const std::string_view character = text.substr(0, std::max<utf8proc_ssize_t>(size, 1));
  text.remove_prefix(character.size());
  return {code, character};
}

std::string utf8_of(int code) {
  std::string bytes(4, '\0');
  bytes.resize(utf8proc_encode_char(code, reinterpret_cast<utf8proc_uint8_t*>(bytes.data())));
  return bytes;
}

std::optional<std::string> respelled(std::string_view text) {
  // The time to order a run of accents is quadratic in its length.
  constexpr std::size_t kLongest = 4096;
  if (text.size() > kLongest || std::ranges::all_of(text, is_inert)) return {};
  utf8proc_uint8_t* bytes = nullptr;
  const utf8proc_ssize_t size =
      utf8proc_map(reinterpret_cast<const utf8proc_uint8_t*>(text.data()), std::ssize(text), &bytes, UTF8PROC_COMPOSE);
  const std::unique_ptr<utf8proc_uint8_t, decltype(&std::free)> guard(bytes, std::free);
  if (size == UTF8PROC_ERROR_NOMEM) throw std::bad_alloc();
  if (size < 0) return {};
  const std::string_view normal(reinterpret_cast<const char*>(bytes), size);
  return normal == text ? std::nullopt : std::optional<std::string>(normal);
}

}  // namespace specbundle::io
