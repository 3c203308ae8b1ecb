// Text in rows and columns, whatever separates them.
#pragma once

#include <span>

#include "io/graph/fields.hpp"

namespace specbundle::io {

struct Record {
  Fields fields;
  std::int64_t line = 0;
  std::string_view text;

  /// Empty beyond the last field.
  [[nodiscard]] std::string_view operator[](std::size_t column) const {
    return column < fields.size() ? fields[column] : std::string_view();
  }
};

/// Fields stay valid as long as the table does.
class Table {
 public:
  explicit Table(const Source& source) : Table(source, Lines(source.bytes)) {}
  /// Of the lines that are left.
  Table(const Source& source, Lines lines);

  /// Moves to the next row, past comments and blank lines. False at the end.
  bool next();
  [[nodiscard]] const Record& row() const { return row_; }
  [[nodiscard]] Place place() const { return {source_, std::max<std::int64_t>(lines_.number(), 1)}; }

  /// The first rows, by which to judge the columns.
  [[nodiscard]] std::span<const Record> sample() const { return sample_; }
  /// The comment just before the first row, without its mark. NumPy and SNAP put the titles there.
  [[nodiscard]] const Record& last_comment() const { return last_comment_; }
  /// A space stands for any run of white space.
  [[nodiscard]] char delimiter() const { return splitter_.delimiter(); }

  /// A weight in the current row. It may have a decimal comma.
  Rounded weight(std::string_view word);
  /// Adds the doubts about what has been read so far.
  void add_warnings(std::vector<std::string>& warnings) const;

 private:
  void take_sample();
  void judge_marked_lines(char mark);
  /// Whether a line that starts with # or % looks like the rows.
  bool is_like_a_row(std::string_view line);

  const Source& source_;
  Lines lines_;
  FieldSplitter splitter_;
  Record row_, last_comment_;
  std::vector<Record> sample_;
  /// A row that has no such mark, if there is one.
  Fields model_;
  bool names_have_marks_ = false;
  std::int64_t doubtful_mark_line_ = 0;
  std::int64_t doubtful_comma_line_ = 0;
  bool comma_is_decimal_ = false;
};

/// With a decimal point or comma.
std::optional<double> cell_value(std::string_view cell);
inline bool is_numeric_cell(std::string_view cell) { return cell_value(cell).has_value(); }
/// Not negative, and written in any way, such as 2.0e+00.
bool is_whole_number(std::string_view cell);
/// Whether the words are 0, 1, 2 and so on, or the same from 1.
bool counts_up(std::span<const std::string_view> words);
bool are_distinct(Fields words);
/// Whether most rows are mostly zeros.
bool is_sparse_matrix(std::span<const Record> rows);
Fields column_of(std::span<const Record> rows, std::size_t column);

}  // namespace specbundle::io
