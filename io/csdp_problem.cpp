#include "io/csdp_problem.hpp"

#include <algorithm>
#include <array>

#include "io/archive.hpp"
#include "io/sdpa.hpp"

namespace specbundle::io {
namespace {

/// In place, so that messages keep their line numbers.
void blank(std::string_view part, Source& source) {
  std::fill_n(source.bytes.begin() + (part.data() - source.bytes.data()), part.size(), ' ');
}

/// The numbers with which a line starts, up to `most`.
std::vector<std::string_view> leading_numbers(std::string_view line, double most) {
  constexpr std::string_view kSeparators = " \t,(){}";
  std::vector<std::string_view> words;
  while (static_cast<double>(words.size()) < most) {
    line.remove_prefix(std::min(line.size(), line.find_first_not_of(kSeparators)));
    const std::string_view word = line.substr(0, std::min(line.find_first_of(kSeparators), line.find('=')));
    if (!parse_number(word)) break;
    words.push_back(word);
    line.remove_prefix(word.size());
  }
  return words;
}

/// Leaves `lines` at the right-hand side. False, with nothing changed, unless the header is CSDP's four lines.
bool blank_header_surplus(Lines& lines, Source& source) {
  std::array<double, 4> counts = {1, 1, 0, 0};  // The first two lines give those of the last two.
  std::vector<std::string_view> surplus;
  for (std::size_t k = 0; k < counts.size(); ++k) {
    if (!lines.next_data("*\"")) return false;
    const std::vector<std::string_view> words = leading_numbers(lines.text(), counts.at(k));
    if (words.empty() || static_cast<double>(words.size()) != counts.at(k)) return false;
    if (k < 2) counts.at(3 - k) = parse_number(words[0]).value_or(0);
    surplus.emplace_back(words.back().end(), lines.text().end());
  }
  for (const std::string_view part : surplus) blank(part, source);
  return true;
}

void blank_body_surplus(Lines lines, Source& source) {
  std::vector<std::string_view> closing_text;
  while (lines.next()) {
    const std::vector<std::string_view> words = leading_numbers(lines.text(), 6);
    if (words.size() == 5 && parse_number(words[4]) == 0.0) blank(lines.text(), source);
    if (words.empty()) closing_text.push_back(lines.text());
    if (!words.empty()) closing_text.clear();
  }
  for (const std::string_view line : closing_text) blank(line, source);
}

SdpaFile parse_as_csdp(Source source) {
  decode(source);
  Lines lines(source.bytes);
  if (!blank_header_surplus(lines, source)) return parse_sdpa(std::move(source), Duplicates::refuse);
  try {
    return parse_sdpa(source, Duplicates::refuse);
  } catch (const FileError&) {
    // Only now, since a dense file may have lines of five numbers too.
    blank_body_surplus(lines, source);
    return parse_sdpa(std::move(source), Duplicates::refuse);
  }
}

}  // namespace

Problem read_csdp_problem(const std::string& path) {
  return parse_one(unpack(load_packed(path)), parse_as_csdp).problem;
}

}  // namespace specbundle::io
