// A libFuzzer target for specbundle-check. The bytes are an input file, a NUL and a certificate. It may only refuse.
#include <regex>

#include "checker/check.hpp"

void check::rule(bool holds, const char* reason) { need(holds, reason); }

// NOLINTNEXTLINE(readability-identifier-naming)
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) try {
  const std::string bytes(data, data + size), input = bytes.substr(0, bytes.find('\0'));
  static const std::regex large("(^|[^.0-9])[0-9]{3}");  // An input may announce a problem that fills the memory.
  if (std::regex_search(input, large)) return 0;
  std::string certificate = bytes.substr(std::min(input.size() + 1, size)) + "\n";
  const std::unique_ptr<std::FILE, int (*)(std::FILE*)> file(fmemopen(certificate.data(), certificate.size(), "r"),
                                                             std::fclose);
  check::check(input, "input", file.get(), "certificate");
  return 0;
} catch (const check::Refused&) {
  return 0;
} catch (const check::Unreadable&) {
  return 0;
}
