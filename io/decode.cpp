#include <iconv.h>

#include <algorithm>
#include <cerrno>
#include <memory>
#include <optional>

#include "io/source.hpp"

namespace specbundle::io {
namespace {

using namespace std::string_view_literals;

/// Empty if the bytes are not in that encoding. With `lenient`, a byte that it lacks becomes '?'.
std::optional<std::string> to_utf8(std::string_view bytes, const char* encoding, bool lenient = false) {
  iconv_t opened = iconv_open("UTF-8", encoding);
  if (reinterpret_cast<std::intptr_t>(opened) == -1) return {};
  const std::unique_ptr<void, decltype(&iconv_close)> converter(opened, iconv_close);
  std::string out;
  std::string buffer(1U << 16U, '\0');
  char* in = const_cast<char*>(bytes.data());
  for (std::size_t in_left = bytes.size(); in_left > 0;) {
    char* next = buffer.data();
    std::size_t room = buffer.size();
    const bool failed = iconv(opened, &in, &in_left, &next, &room) == static_cast<std::size_t>(-1) && errno != E2BIG;
    out.append(buffer.data(), next);
    if (!failed) continue;
    if (!lenient) return {};
    out += '?';
    ++in;
    --in_left;
  }
  return out;
}

/// From the byte-order mark, or from where the zero bytes of plain characters fall. Null for a one-byte encoding.
const char* wide_encoding(std::string_view bytes) {
  if (bytes.starts_with("\xff\xfe\0\0"sv)) return "UTF-32LE";
  if (bytes.starts_with("\0\0\xfe\xff"sv)) return "UTF-32BE";
  if (bytes.starts_with("\xff\xfe")) return "UTF-16LE";
  if (bytes.starts_with("\xfe\xff")) return "UTF-16BE";
  if (bytes.size() < 4) return nullptr;
  std::string zeros;
  for (const char byte : bytes.substr(0, 4)) zeros += byte == 0 ? '0' : 'x';
  return zeros == "x000"   ? "UTF-32LE"
         : zeros == "000x" ? "UTF-32BE"
         : zeros == "x0x0" ? "UTF-16LE"
         : zeros == "0x0x" ? "UTF-16BE"
                           : nullptr;
}

void plain_characters(std::string& text) {
  std::string out;
  out.reserve(text.size());
  for (std::string_view rest = text; !rest.empty();) {
    const bool minus = rest.starts_with("\xe2\x88\x92");
    const bool space = rest.starts_with("\xc2\xa0");
    const bool mark = rest.starts_with("\xef\xbb\xbf");  // also in the middle, where files were joined
    if (!mark) out += minus ? '-' : space ? ' ' : rest.front();
    rest.remove_prefix(minus || mark ? 3 : space ? 2 : 1);
  }
  text = std::move(out);
}

}  // namespace

bool decode(Source& source) {
  std::string& bytes = source.bytes;
  bool certain = true;
  if (const char* encoding = wide_encoding(bytes)) {
    std::optional<std::string> text = to_utf8(bytes, encoding);
    if (!text) source.fail(0, std::string("it starts as ") + encoding + " but is not valid in that encoding");
    bytes = std::move(*text);
  }
  unsigned char all_bits = 0;
  for (const char byte : bytes) all_bits |= static_cast<unsigned char>(byte);
  if (all_bits >= 0x80) {
    certain = to_utf8(bytes, "UTF-8").has_value();
    if (!certain)
      bytes = to_utf8(std::string_view(bytes).substr(bytes.starts_with("\xef\xbb\xbf") ? 3 : 0), "CP1252", true)
                  .value_or(bytes);
    plain_characters(bytes);
  }
  while (!bytes.empty() && (bytes.back() == '\x1a' || bytes.back() == '\0')) bytes.pop_back();  // old end-of-file marks
  return certain;
}

}  // namespace specbundle::io
