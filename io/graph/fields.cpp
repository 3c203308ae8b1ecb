#include "io/graph/fields.hpp"

#include <algorithm>

namespace specbundle::io {

char FieldSplitter::detect(std::string_view text) {
  constexpr int kSampleLines = 50;
  if (Lines first(text); first.next() && first.text().size() == 5 && first.text().starts_with("sep="))
    return first.text()[4];
  char best = ' ';
  int best_score = 0;
  std::vector<std::string_view> fields;
  // Commas come late because they are also decimal marks, and spaces last because they are also parts of names.
  for (const char delimiter : {'\t', ';', '|', ',', ' '}) {
    FieldSplitter splitter(delimiter);
    Lines lines(text);
    int score = 0;
    for (int k = 0; k < kSampleLines && lines.next_data("#%"); ++k) {
      if (!splitter.split(lines.text(), fields) || fields.size() < 2) continue;
      // "1 2 0,5" and "1 2<tab>3" are split by white space.
      const bool holds_numbers = std::ranges::count(fields[0], ' ') > 0 &&
                                 fields[0].find_first_not_of("0123456789 -") == std::string_view::npos;
      score += holds_numbers ? 0 : delimiter == ' ' ? 2 : 3;
    }
    if (score > best_score) std::tie(best, best_score) = std::pair(delimiter, score);
  }
  return best;
}

std::optional<std::string_view> FieldSplitter::take_quoted(std::string_view& rest) {
  std::string& field = unescaped_.emplace_back();
  for (std::size_t k = 1; k < rest.size(); ++k) {
    if (rest[k] == '"' && (++k == rest.size() || rest[k] != '"')) {
      rest.remove_prefix(k);
      return trimmed(field);
    }
    field += rest[k];
  }
  return {};
}

bool FieldSplitter::split(std::string_view line, std::vector<std::string_view>& fields) {
  fields.clear();
  const auto is_delimiter = [&](char c) { return delimiter_ == ' ' ? is_space(c) : c == delimiter_; };
  for (std::string_view rest = trimmed(line); !rest.empty();) {
    while (!rest.empty() && is_space(rest.front()) && (delimiter_ != '\t' || rest.front() != '\t'))
      rest.remove_prefix(1);
    if (delimiter_ == ' ' && fields.size() >= 2 && (rest.starts_with('#') || rest.starts_with('%'))) break;
    std::optional<std::string_view> field;
    if (rest.starts_with('"') && !(field = take_quoted(rest))) return false;
    const std::size_t length = std::ranges::find_if(rest, is_delimiter) - rest.begin();
    fields.push_back(field.value_or(trimmed(rest.substr(0, length))));
    rest.remove_prefix(std::min(length + 1, rest.size()));
  }
  while (!fields.empty() && fields.back().empty()) fields.pop_back();
  return true;
}

}  // namespace specbundle::io
