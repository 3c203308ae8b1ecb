#include "io/source.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cerrno>
#include <cstdio>
#include <filesystem>
#include <memory>
#include <system_error>

#include "io/archive.hpp"

namespace specbundle::io {

std::string Source::message(std::int64_t line, std::string_view cause) const {
  return line > 0 ? fmt::format("{}:{}: {}", name, line, cause) : fmt::format("{}: {}", name, cause);
}

void Source::fail(std::int64_t line, std::string_view cause) const { throw FileError(message(line, cause)); }

std::string Source::warning(std::int64_t line, std::string_view cause) const {
  return message(line, "warning: " + std::string(cause));
}

Source load_packed(const std::string& path) {
  const bool standard_input = path == "-";
  Source source{standard_input ? "standard input" : path, {}};
  const auto close = [](std::FILE* file) { return file == stdin ? 0 : std::fclose(file); };
  const std::unique_ptr<std::FILE, decltype(close)> file(standard_input ? stdin : std::fopen(path.c_str(), "rb"),
                                                         close);
  if (!file) source.fail(0, "cannot open it: " + std::generic_category().message(errno));
  std::error_code unknown;
  const std::uintmax_t expected = standard_input ? 0 : std::filesystem::file_size(path, unknown);
  const auto check = [&](std::uintmax_t size) {
    if (size > kMaxBytes) source.fail(0, "its size exceeds the limit of 8 GiB");
  };
  check(unknown ? 0 : expected);
  std::size_t wanted = unknown ? 1 : expected + 1;
  for (std::size_t size = 0;; wanted = std::max<std::size_t>(size / 2, 1U << 16U)) {
    wanted = std::min(wanted, kMaxBytes + 1 - size);
    source.bytes.resize(size + wanted);
    size += std::fread(&source.bytes[size], 1, wanted, file.get());
    check(size);
    if (size == source.bytes.size()) continue;
    if (std::ferror(file.get()) != 0) source.fail(0, "cannot read it: " + std::generic_category().message(errno));
    source.bytes.resize(size);
    break;
  }
  return source;
}

Source load(const std::string& path) {
  Contents contents = unpack(load_packed(path));
  if (contents.files.size() > 1) contents.refuse_several(contents.names());
  return std::move(contents.files[0]);
}

std::string printable(std::string_view text) {
  std::string shown(text);
  std::ranges::replace_if(
      shown, [](unsigned char c) { return c < 0x20 || c == 0x7F; }, '?');
  return shown;
}

std::string quoted(std::string_view text) {
  constexpr std::size_t kLongest = 40;
  std::size_t length = std::min(text.size(), kLongest);
  while (length > 0 && length < text.size() && (static_cast<unsigned char>(text[length]) & 0xC0U) == 0x80U) --length;
  return "'" + printable(text.substr(0, length)) + (length < text.size() ? "...'" : "'");
}

}  // namespace specbundle::io
