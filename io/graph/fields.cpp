#include "io/graph/fields.hpp"

#include <algorithm>
#include <tuple>

#include "io/limits.hpp"

namespace specbundle::io {
namespace {

int score_of(char delimiter, std::string_view text, std::string_view comment_marks) {
  FieldSplitter splitter(delimiter);
  Fields fields;
  Lines lines(text);
  int score = 0;
  for (int k = 0; k < kSampleLines && lines.next_data(comment_marks); ++k) {
    std::string_view line = trimmed(lines.text());
    if (line.ends_with('}')) line = line.substr(0, line.find('{'));
    if (!splitter.split(line, fields) || fields.size() < 2) continue;
    // "1 2 0,5" and "1 2<tab>3" are split by white space.
    const bool holds_numbers =
        std::ranges::count(fields[0], ' ') > 0 && fields[0].find_first_not_of("0123456789 -") == std::string_view::npos;
    score += holds_numbers ? 0 : delimiter == ' ' ? 2 : 3;
  }
  return score;
}

/// The length of the tuple, list or dictionary that `rest` starts with, or 0.
std::size_t bracketed_length(std::string_view rest, char delimiter) {
  if (rest.starts_with('{')) return rest.ends_with('}') ? rest.size() : 0;
  if (!rest.starts_with('(') && !rest.starts_with('[')) return 0;
  const char closing = rest[0] == '(' ? ')' : ']';
  int depth = 0;
  for (std::size_t k = 0; k < std::min(rest.size(), kLongestLine); ++k) {
    depth += rest[k] == rest[0] ? 1 : rest[k] == closing ? -1 : 0;
    // A comma must not split "(0, 1) (0, 2)" either.
    if (depth == 0 && rest[k] == closing && (delimiter == ' ' || !rest.substr(k).starts_with(") ("))) return k + 1;
  }
  return 0;
}

}  // namespace

char FieldSplitter::detect(std::string_view text) {
  if (Lines first(text); first.next() && first.text().size() == 5 && first.text().starts_with("sep="))
    return first.text()[4];
  char best = ' ';
  int best_score = 0;
  // If every line starts with a mark, that is part of the names.
  const std::string_view comment_marks = Lines(text).next_data("#%") ? "#%" : "";
  // Commas come late because they are also decimal marks, and spaces last because they are also parts of names.
  for (const char delimiter : {'\t', ';', '|', ',', ' '}) {
    const int score = score_of(delimiter, text, comment_marks);
    if (score > best_score) std::tie(best, best_score) = std::pair(delimiter, score);
  }
  return best;
}

std::optional<std::string_view> FieldSplitter::take_quoted(std::string_view& rest) {
  std::size_t end = rest.find('"', 1);
  bool escaped = false;
  for (; end < rest.size() - 1 && rest[end + 1] == '"'; escaped = true) end = rest.find('"', end + 2);
  if (end == std::string_view::npos) return {};
  const std::string_view inside = rest.substr(1, end - 1);
  rest.remove_prefix(end + 1);
  if (!escaped) return trimmed(inside);
  std::string& field = unescaped_.emplace_back();
  for (std::size_t k = 0; k < inside.size(); k += inside[k] == '"' ? 2 : 1) field += inside[k];
  return trimmed(field);
}

bool FieldSplitter::split(std::string_view line, Fields& fields) {
  fields.clear();
  const auto is_delimiter = [&](char c) { return delimiter_ == ' ' ? is_space(c) : c == delimiter_; };
  for (std::string_view rest = trimmed(line); !rest.empty();) {
    while (!rest.empty() && is_space(rest.front()) && (delimiter_ != '\t' || rest.front() != '\t'))
      rest.remove_prefix(1);
    if (delimiter_ == ' ' && fields.size() >= 2 && (rest.starts_with('#') || rest.starts_with('%'))) break;
    const char* const start = rest.begin();
    std::optional<std::string_view> inside;
    if (rest.starts_with('"') && !(inside = take_quoted(rest))) return false;
    const char* const end = std::find_if(rest.begin() + bracketed_length(rest, delimiter_), rest.end(), is_delimiter);
    // Quotes that end before the field does are part of it.
    fields.push_back(inside && trimmed({rest.begin(), end}).empty() ? *inside : trimmed({start, end}));
    rest = {end == rest.end() ? end : end + 1, rest.end()};
  }
  while (!fields.empty() && fields.back().empty()) fields.pop_back();
  return true;
}

}  // namespace specbundle::io
