#include "io/csdp_parameters.hpp"

#include "io/text.hpp"

namespace specbundle::io {

CsdpParameters parse_csdp_parameters(Source source) {
  decode(source);
  CsdpParameters parameters;
  std::vector<std::string_view> words;
  for (Lines lines(source.bytes); lines.next_data("#%");) {
    const Place place{source, lines.number()};
    const std::size_t equals = lines.text().find('=');
    if (equals == std::string_view::npos) continue;
    const std::string_view name = trimmed(lines.text().substr(0, equals));
    split_words(lines.text().substr(equals + 1), words);
    const std::string_view value = words.empty() ? "" : words[0];
    if (name == "printlevel") parameters.print_level = static_cast<int>(place.integer(value, name, -1000, 1000));
    double* const tolerance = name == "axtol"    ? &parameters.primal_tolerance
                              : name == "atytol" ? &parameters.dual_tolerance
                              : name == "objtol" ? &parameters.gap_tolerance
                                                 : nullptr;
    if (tolerance == nullptr) continue;
    *tolerance = place.number(value);
    if (*tolerance <= 0) place.fail("a tolerance must be positive");
  }
  return parameters;
}

}  // namespace specbundle::io
