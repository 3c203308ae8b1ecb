#include "io/text.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace specbundle::io {

bool Lines::next() {
  if (rest_.empty()) return false;
  const std::size_t length =
      std::find_if(rest_.begin(), rest_.end(), [](char c) { return c == '\n' || c == '\r'; }) - rest_.begin();
  line_ = rest_.substr(0, length);
  rest_.remove_prefix(length);
  // CR CR LF is what a CRLF file becomes when it is converted once more.
  if (rest_.starts_with('\r')) rest_.remove_prefix(rest_.starts_with("\r\r\n") ? 2 : rest_.starts_with("\r\n") ? 1 : 0);
  if (!rest_.empty()) rest_.remove_prefix(1);
  ++number_;
  return true;
}

bool Lines::next_data(std::string_view comment_marks) {
  while (next()) {
    const std::string_view content = trimmed(line_);
    if (!content.empty() && comment_marks.find(content.front()) == std::string_view::npos) return true;
  }
  return false;
}

std::int64_t count_data_lines(Lines lines, std::int64_t most) {
  std::int64_t count = 0;
  while (count < most && lines.next_data("#%")) ++count;
  return count;
}

std::int64_t LineCounter::line_at(std::size_t offset) {
  const char* const place = text_.data() + std::min(offset, text_.size());
  if (lines_.number() > 0 && place < lines_.text().data()) lines_ = Lines(text_);
  while (place >= lines_.rest().data() && lines_.next()) continue;
  return std::max<std::int64_t>(lines_.number(), 1);
}

std::string_view trimmed(std::string_view text) {
  while (!text.empty() && is_space(text.front())) text.remove_prefix(1);
  while (!text.empty() && is_space(text.back())) text.remove_suffix(1);
  return text;
}

std::string lowercase(std::string_view text) {
  std::string result(text);
  for (char& c : result) c = c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c;
  return result;
}

bool is_any_of(std::string_view word, std::initializer_list<std::string_view> choices) {
  return std::ranges::find(choices, word) != choices.end();
}

bool starts_with_any(std::string_view text, std::initializer_list<std::string_view> starts) {
  return std::ranges::any_of(starts, [&](std::string_view start) { return text.starts_with(start); });
}

bool ends_with_any(std::string_view text, std::initializer_list<std::string_view> endings) {
  return std::ranges::any_of(endings, [&](std::string_view ending) { return text.ends_with(ending); });
}

void split_words(std::string_view line, std::vector<std::string_view>& words) {
  words.clear();
  for (const char* end = line.begin();;) {
    const char* const start = std::find_if_not(end, line.end(), is_space);
    if (start == line.end() || *start == '#' || *start == '%') return;
    end = std::find_if(start, line.end(), is_space);
    words.emplace_back(start, end);
  }
}

double Place::number(std::string_view word) const {
  const std::optional<double> value = parse_number(word);
  if (!value) fail(quoted(word) + " is not a finite number");
  if (std::abs(*value) > kLargestValue) fail(quoted(word) + " exceeds the limit of 1e150");
  return *value;
}

Rounded Place::rounded(std::string_view word) const {
  if (std::int64_t whole = 0; parse_short_integer(word, whole)) return {static_cast<double>(whole)};
  const double value = number(word);
  return as_read(value, is_exact(word, value));
}

std::int64_t Place::unusual_integer(std::string_view word, std::string_view what, std::int64_t low,
                                    std::int64_t high) const {
  const std::optional<double> value = parse_number(word);
  if (!value || *value != std::floor(*value))
    fail(fmt::format("{} must be a whole number, not {}", what, quoted(word)));
  if (*value < static_cast<double>(low) || *value > static_cast<double>(high)) {
    fail(fmt::format("{} is {}, outside the limits {} to {}", what, quoted(word), low, high));
  }
  return static_cast<std::int64_t>(*value);
}

}  // namespace specbundle::io
