#include "certificate/checking.hpp"

#include "checker/check.hpp"
#include "proof/exact.hpp"

namespace specbundle::test {
namespace {

std::string rule_left_out;

}  // namespace

Checked checked(const std::string& input, std::string certificate, const std::string& left_out) try {
  rule_left_out = left_out;
  certificate += '\n';
  const std::unique_ptr<std::FILE, int (*)(std::FILE*)> file(fmemopen(certificate.data(), certificate.size(), "r"),
                                                             std::fclose);
  Checked result{0, check::check(input, "input", file.get(), "certificate")};
  std::istringstream words(result.text);
  for (std::string word, number; words >> word;) {
    if ((word == ">=" || word == "<=") && words >> number)
      (word == ">=" ? result.lower : result.upper) = exact_value(number);
  }
  return result;
} catch (const check::Refused& refusal) {
  return {1, refusal.what()};
} catch (const check::Unreadable& error) {
  return {2, error.what()};
}

}  // namespace specbundle::test

void check::rule(bool holds, const char* reason) { need(holds || specbundle::test::rule_left_out == reason, reason); }
