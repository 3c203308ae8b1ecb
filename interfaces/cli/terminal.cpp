#include "interfaces/cli/terminal.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <unistd.h>

#include <csignal>

#include "io/unicode.hpp"

namespace specbundle::cli {

std::string printable(std::string_view text) {
  std::string result;
  while (!text.empty()) {
    const auto [code, character] = io::take_character(text);
    const bool is_control = code < ' ' || (code >= 0x7F && code < 0xA0);
    for (const char byte : character)
      result += is_control ? fmt::format("\\x{:02x}", static_cast<unsigned char>(byte)) : std::string(1, byte);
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
