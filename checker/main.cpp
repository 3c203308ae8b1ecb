// specbundle-check INPUT CERTIFICATE. Build it with
//   c++ -std=c++20 -O2 checker/main.cpp -lmpfr -lgmpxx -lgmp -o specbundle-check
#include <unistd.h>

#include <cstring>
#include <iostream>

#include "check.hpp"

void check::rule(bool holds, const char* reason) { need(holds, reason); }

namespace {

/// "-" is standard input. A compressed file is read through the program that undoes that, and `is_piped` says so.
std::FILE* opened(const std::string& path, bool& is_piped) {
  std::FILE* file = path == "-" ? stdin : std::fopen(path.c_str(), "r");
  std::string head(3, ' ');
  const bool has_head = file != nullptr && pread(fileno(file), head.data(), head.size(), 0) == std::ssize(head);
  for (const auto& [magic, command] : {std::pair("\x1f\x8b", "gzip -dc"), std::pair("\xfd\x37z", "xz -dc"),
                                       std::pair("BZh", "bzip2 -dc"), std::pair("\x28\xb5\x2f", "zstd -dc")}) {
    if (!has_head || !head.starts_with(magic)) continue;
    file = dup2(fileno(file), STDIN_FILENO) < 0 ? nullptr : popen(command, "r");
    is_piped = true;
  }
  if (file == nullptr) throw check::Unreadable(path + ": " + std::strerror(errno));
  return file;
}

}  // namespace

int main(int argc, char** argv) try {
  if (const bool asks = argc == 2 && std::strcmp(argv[1], "--help") == 0; argc != 3) {
    (asks ? std::cout : std::cerr) << "Usage: specbundle-check INPUT CERTIFICATE\n\n"
                                      "Prints what the certificate proves of an SDPA, CBF, rudy or OPB file.\n"
                                      "Exit status: 0 if it holds, 1 if it does not, 2 if a file cannot be read.\n";
    return asks ? 0 : 2;
  }
  bool is_piped = false;
  std::FILE* file = opened(argv[1], is_piped);
  std::string input;
  for (int letter = 0; (letter = getc_unlocked(file)) != EOF;) input += static_cast<char>(letter);
  if (std::ferror(file) != 0 || (is_piped && pclose(file) != 0))
    throw check::Unreadable(std::string(argv[1]) + ": it cannot be read to its end");
  std::cout << check::check(input, argv[1], opened(argv[2], is_piped), argv[2]) << std::flush;
  return std::cout ? 0 : 2;
} catch (const check::Refused& refusal) {
  std::cerr << "not proved: " << refusal.what() << "\n";
  return 1;
} catch (const std::exception& error) {
  std::cerr << (dynamic_cast<const std::bad_alloc*>(&error) != nullptr ? "out of memory" : error.what()) << "\n";
  return 2;
}
