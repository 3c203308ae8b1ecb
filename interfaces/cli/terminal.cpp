#include "interfaces/cli/terminal.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <bit>
#include <csignal>

namespace specbundle::cli {
namespace {

/// The bytes of the character with which the text starts, or 0 if that is a control character or malformed.
std::size_t printable_length(std::string_view text) {
  const auto byte = [&](std::size_t k) { return static_cast<unsigned char>(text[k]); };
  if (byte(0) < 0x80) return byte(0) < ' ' || byte(0) == 0x7F ? 0 : 1;
  const std::size_t length = std::countl_one(byte(0));
  if (byte(0) < 0xC2 || length > std::min<std::size_t>(4, text.size())) return 0;
  for (std::size_t k = 1; k < length; ++k) {
    if (std::countl_one(byte(k)) != 1) return 0;
  }
  return byte(0) == 0xC2 && byte(1) < 0xA0 ? 0 : length;
}

}  // namespace

std::string printable(std::string_view text) {
  std::string result;
  while (!text.empty()) {
    const std::size_t length = printable_length(text);
    result += length > 0 ? std::string(text.substr(0, length))
                         : fmt::format("\\x{:02x}", static_cast<unsigned char>(text[0]));
    text.remove_prefix(std::max<std::size_t>(length, 1));
  }
  return result;
}

void write_error(const std::string& text) {
  const auto earlier = std::signal(SIGPIPE, SIG_IGN);  // Its reader may have left.
  std::fputs(text.c_str(), stderr);
  std::signal(SIGPIPE, earlier);
}

void print_error(std::string_view message) { write_error(printable(message) + "\n"); }

void reserve_standard_streams() {
  // Each is opened the wrong way round, so that its use still fails.
  for (const int stream : {STDIN_FILENO, STDOUT_FILENO, STDERR_FILENO}) {
    if (fcntl(stream, F_GETFD) < 0) open("/dev/null", stream == STDIN_FILENO ? O_WRONLY : O_RDONLY);
  }
}

}  // namespace specbundle::cli
