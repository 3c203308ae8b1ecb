// Messages for people. They quote file names and files, whose bytes must not reach a terminal as commands.
#pragma once

#include <string>
#include <string_view>

namespace specbundle::cli {

/// Control characters and bytes that are not UTF-8 are spelled out, as in \x1b.
std::string printable(std::string_view text);

/// One printable line on standard error. If that cannot be written, the run goes on without it.
void print_error(std::string_view message);
/// As it is, and with the same patience.
void write_error(const std::string& text);

/// Keeps the numbers of closed standard streams taken. A file would otherwise get one, and our messages with it.
void reserve_standard_streams();

}  // namespace specbundle::cli
