#include "io/csdp_parameters.hpp"

#include <algorithm>
#include <cctype>

#include "io/text.hpp"

namespace specbundle::io {
namespace {

/// As scanf does it, which stops at a semicolon or at a remark.
double leading_number(const Place& place, std::string_view text) {
  const std::string_view word = text.substr(0, text.find_first_not_of("+-.0123456789eEdD"));
  for (std::size_t length = word.size(); length > 0; --length) {
    if (parse_number(word.substr(0, length))) return place.number(word.substr(0, length));
  }
  return place.number(text);
}

}  // namespace

CsdpParameters parse_csdp_parameters(Source source) {
  decode(source);
  CsdpParameters parameters;
  for (Lines lines(source.bytes); lines.next_data("#%");) {
    const Place place{source, lines.number()};
    const std::size_t equals = lines.text().find('=');
    if (equals == std::string_view::npos) continue;
    const std::string name = lowercase(trimmed(lines.text().substr(0, equals)));
    const std::string_view value = trimmed(lines.text().substr(equals + 1));
    if (name == "printlevel")
      parameters.print_level = static_cast<int>(std::clamp(leading_number(place, value), 0.0, 9.0));
    double* const tolerance = name == "axtol"    ? &parameters.primal_tolerance
                              : name == "atytol" ? &parameters.dual_tolerance
                              : name == "objtol" ? &parameters.gap_tolerance
                                                 : nullptr;
    if (tolerance == nullptr) continue;
    *tolerance = leading_number(place, value);
    if (*tolerance <= 0) place.fail("a tolerance must be positive");
  }
  return parameters;
}

}  // namespace specbundle::io
