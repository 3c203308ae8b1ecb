#include "io/graph/table.hpp"

#include <algorithm>
#include <cmath>

#include "io/graph/arcs.hpp"

namespace specbundle::io {
namespace {

std::string with_point(std::string_view number) {
  std::string text(number);
  std::ranges::replace(text, ',', '.');
  return text;
}

bool has_comment_mark(std::string_view text) { return !text.empty() && (text[0] == '#' || text[0] == '%'); }

/// As in #rust, but not as in "# a comment" or a rule of such marks.
bool is_hashtag(std::string_view text) {
  return text.size() > 1 && has_comment_mark(text) && !is_space(text[1]) && text[1] != text[0];
}

}  // namespace

Table::Table(const Source& source, Lines lines)
    : source_(source), lines_(lines), splitter_(FieldSplitter::detect(lines.rest())) {
  take_sample();
  if (!sample_.empty()) model_ = sample_.back().fields;
  for (const char mark : {'#', '%'}) judge_marked_lines(mark);
  if (names_have_marks_) take_sample();
  while (!sample_.empty() && lines.next_data("") && lines.number() < sample_[0].line) {
    last_comment_ = {{}, lines.number(), lines.text()};
    splitter_.split(trimmed(lines.text()).substr(1), last_comment_.fields);
  }
}

void Table::take_sample() {
  constexpr std::size_t kCells = 2000;
  const Lines start = lines_;
  sample_.clear();
  for (std::size_t cells = 0; (cells < kCells || sample_.size() < kFewArcs) && next(); cells += row_.fields.size())
    sample_.push_back(row_);
  lines_ = start;
}

bool Table::is_like_a_row(std::string_view line) {
  Fields fields;
  if (!is_hashtag(line) || !splitter_.split(line, fields) || fields.size() < 2) return false;
  if (model_.empty() || (names_have_marks_ && doubtful_mark_line_ == 0 && delimiter() != ' ')) return true;
  if (fields.size() != model_.size() && (delimiter() == ' ' || fields.size() < 3)) return false;
  if (is_numeric_cell(model_[0]) && (delimiter() == ' ' || is_numeric_cell(fields[0].substr(1)))) return false;
  for (std::size_t k = 1; k < std::min(fields.size(), model_.size()); ++k) {
    if (is_numeric_cell(model_[k]) && !is_numeric_cell(fields[k])) return false;
  }
  return true;
}

// A marked line that looks like a row is one for certain if such names occur in the second column too. Otherwise it is
// taken for one only in CSV, which has no comments, and only if it is not a row that was struck out.
void Table::judge_marked_lines(char mark) {
  const std::string_view text = source_.bytes;
  Fields fields;
  for (std::size_t end = text.size() - lines_.rest().size(); (end = text.find(mark, end)) != std::string_view::npos;) {
    const std::size_t start = text.find_last_of("\r\n", end) + 1;
    end = text.find_first_of("\r\n", end);
    const std::string_view line = trimmed(text.substr(start, end - start));
    if (has_comment_mark(line) && !is_like_a_row(line)) continue;
    if (splitter_.split(line, fields) && fields.size() > 1 && is_hashtag(fields[1])) {
      names_have_marks_ = true;
      doubtful_mark_line_ = 0;
      return;
    }
    if (!has_comment_mark(line) || names_have_marks_) continue;
    if (doubtful_mark_line_ == 0) doubtful_mark_line_ = LineCounter(text).line_at(start);
    const auto has_bare_name = [&](const Record& row) { return is_any_of(fields[0].substr(1), {row[0], row[1]}); };
    const bool is_preamble = !sample_.empty() && line.data() < sample_[0].text.data();
    names_have_marks_ = delimiter() != ' ' && !is_preamble && std::ranges::none_of(sample_, has_bare_name);
  }
}

bool Table::next() {
  while (lines_.next()) {
    const std::string_view line = trimmed(lines_.text());
    if (has_comment_mark(line) && !(names_have_marks_ && is_like_a_row(line))) continue;
    if (lines_.number() == 1 && line.starts_with("sep=")) continue;
    if (!splitter_.split(line, row_.fields)) place().fail("a quote is not closed");
    row_.line = lines_.number();
    row_.text = lines_.text();
    if (!row_.fields.empty()) return true;
  }
  return false;
}

Rounded Table::weight(std::string_view word) {
  const std::size_t comma = word.find(',');
  if (comma == std::string_view::npos) return place().rounded(word);
  if (!is_numeric_cell(word)) place().fail(quoted(word) + " is not a number; remove any separators of thousands");
  const bool could_be_thousands = word.size() - comma == 4 && !starts_with_any(word, {"0,", "-0,"});
  if (could_be_thousands && doubtful_comma_line_ == 0) doubtful_comma_line_ = row_.line;
  comma_is_decimal_ = comma_is_decimal_ || !could_be_thousands;
  return place().rounded(with_point(word));
}

void Table::add_warnings(std::vector<std::string>& warnings) const {
  if (doubtful_comma_line_ > 0 && !comma_is_decimal_) {
    warnings.push_back(source_.warning(doubtful_comma_line_,
                                       "the comma is read as a decimal mark; remove it if it separates thousands"));
  }
  if (doubtful_mark_line_ > 0) {
    warnings.push_back(source_.warning(
        doubtful_mark_line_, std::string("lines like this are read as ") + (names_have_marks_ ? "data" : "comments") +
                                 "; put quotes around a name that starts so, or a space after the mark of a comment"));
  }
}

std::optional<double> cell_value(std::string_view cell) { return parse_number(with_point(cell)); }

bool is_whole_number(std::string_view cell) {
  const std::optional<double> value = cell_value(cell);
  return value && *value >= 0 && *value == std::floor(*value);
}

bool counts_up(std::span<const std::string_view> words) {
  if (words.empty()) return false;
  double expected = words[0] == "0" ? 0 : 1;
  return std::ranges::all_of(
      words, [&](std::string_view word) { return is_digits(word) && parse_number(word) == expected++; });
}

bool are_distinct(Fields words) {
  std::ranges::sort(words);
  return std::ranges::adjacent_find(words) == words.end();
}

bool is_sparse_matrix(std::span<const Record> rows) {
  const auto is_sparse = [](const Record& row) {
    return 2 * std::ranges::count(row.fields, 0.0, cell_value) >= std::ssize(row.fields);
  };
  return 2 * std::ranges::count_if(rows, is_sparse) > std::ssize(rows);
}

Fields column_of(std::span<const Record> rows, std::size_t column) {
  Fields cells;
  cells.reserve(rows.size());
  for (const Record& row : rows) cells.push_back(row[column]);
  return cells;
}

}  // namespace specbundle::io
