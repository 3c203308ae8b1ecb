#include "io/graph/square_table.hpp"

#include <fmt/format.h>

#include <array>
#include <map>

#include "io/graph/attributes.hpp"
#include "io/graph/declared_graph.hpp"
#include "io/graph/formats.hpp"
#include "io/graph/header.hpp"
#include "io/graph/stray_rows.hpp"
#include "io/unicode.hpp"

namespace specbundle::io {
namespace {

struct MatrixShape {
  std::size_t order = 0;
  /// Whether a row comes before the matrix.
  bool has_top = false;
  bool has_row_labels = false;
  bool has_column_labels = false;
};

/// Tells the labels from the numbers by how many rows and columns there are.
MatrixShape matrix_shape(const Source& source, std::string_view advice) {
  Table table(source);
  if (table.sample().size() < 2) source.fail(1, "a matrix needs at least two rows");
  const Record& top = table.sample()[0];
  std::size_t width = top.fields.size();
  for (const Record& row : table.sample()) width = std::max(width, row.fields.size());
  std::size_t rows = 0;
  while (rows < width + 2 && table.next()) ++rows;
  const auto is_order = [&](std::string_view word) { return word == std::to_string(width); };
  const bool states_order =
      top.fields.size() < std::min<std::size_t>(width, 3) && std::ranges::all_of(top.fields, is_order);
  if (rows == width + 1) return {width, true, false, !states_order};
  if (rows + 1 == width) return {rows, false, true};
  if (rows != width) table.place().fail(fmt::format("the matrix has {} columns, but is not square; {}", width, advice));
  if (top.fields.size() == width && is_numeric_cell(top[0])) return {width};
  return {width - 1, true, true, true};
}

/// Whether they are what a tool puts in place of labels, such as 0, 1, 2 or V1, V2, V3.
bool are_placeholders(Fields labels) {
  for (std::string_view& label : labels) label.remove_prefix(starts_with_any(label, {"V", "X"}) ? 1 : 0);
  return counts_up(labels);
}

/// The row that each column stands for. Empty if the labels do not match.
std::vector<int> rows_of_columns(const Fields& rows, const Fields& columns) {
  std::map<std::string, int> row_of;
  for (int row = 0; const std::string_view label : rows) row_of.emplace(label, row++);
  for (int row = 0; const std::string_view label : rows) row_of.emplace(normal_form(label), row++);
  const auto find_row = [&](std::string_view label) {
    const auto found = row_of.find(std::string(label));
    return found != row_of.end() ? found : row_of.find(normal_form(label));
  };
  // R makes titles of names: it puts points for spaces, and an X before a digit.
  const auto is_alike = [](std::string_view row, std::string_view column) {
    return is_any_of(plain_title(column), {plain_title(row), "x" + plain_title(row)});
  };
  const auto is_row = [&](std::string_view label) { return find_row(label) != row_of.end(); };
  const bool exact = std::ranges::all_of(columns, is_row);
  if (!exact && !std::ranges::equal(rows, columns, is_alike)) return {};
  std::vector<int> places(columns.size());
  for (std::size_t k = 0; k < columns.size(); ++k)
    places[k] = exact ? find_row(columns[k])->second : static_cast<int>(k);
  return places;
}

/// Names the vertices, and puts the columns in the order of the rows. True if both have the same words for labels.
bool apply_labels(const Source& source, const Fields& rows, const Fields& columns, ArcList& list) {
  if (!are_distinct(rows)) source.fail(0, "expected a label of its own for each row");
  const std::vector<int> places = rows_of_columns(rows, columns);
  const bool columns_have_names = !columns.empty() && !are_placeholders(columns);
  const bool differ = columns_have_names && !rows.empty() && places.empty();
  if (differ && !(are_placeholders(rows) && list.is_symmetric()))
    source.fail(0, "the rows and the columns of the matrix have different labels");
  const Fields& labels = rows.empty() || differ ? columns : rows;
  name_by_labels(list, {labels.begin(), labels.end()});
  if (places.empty()) return false;
  for (Arc& arc : list.arcs) arc.head = places[arc.head];
  return columns_have_names && !is_digits(columns[0]);
}

/// Labels on one side, which those on the other do not confirm, may be entries of a table that has lost a line.
struct LoneLabels {
  Place place;
  /// "row" or "column".
  std::string_view side;
  Fields labels;
  bool are_quoted;

  /// Numbers are believed if they leave a matrix whose shape would be a coincidence otherwise.
  void doubt(ArcList& list) const {
    if (labels.empty()) return;
    const auto rest = std::span(labels).subspan(1);
    const bool has_corner = labels[0].empty() || (!is_numeric_cell(labels[0]) && rest.size() > 1 && counts_up(rest));
    if (!has_corner && (are_quoted || !std::ranges::all_of(labels, is_numeric_cell))) return;
    const bool is_numbering = counts_up(labels);
    if (!has_corner && (is_numbering || labels.size() > 2) && has_equal_mirrors(list)) return;
    if (is_numbering && (is_triangular(list) || !list.has_loops())) return;
    const std::string fix = "labels that are numbers need quotes, or to stand both above and beside it";
    if (has_corner || !std::ranges::all_of(labels, is_whole_number))
      place.fail(fmt::format("the matrix is not square, and its first {} does not look like labels; {}", side, fix));
    list.warnings.push_back(place.warning(
        fmt::format("the first {} is read as labels, but the matrix may have lost a line instead; {}", side, fix)));
  }
};

/// `top` starts the table, and `first_row` the matrix.
void doubt_labels(const Source& source, const Record& top, const Record& first_row, const Fields& rows,
                  const Fields& columns, ArcList& list) {
  const Place place{source, top.line};
  if (!rows.empty() && !columns.empty()) {
    if (is_summary_title(rows.back()) && is_summary_title(columns.back()))
      list.warnings.push_back(place.warning(
          io::quoted(rows.back()) + " is read as a row and a column like the others; remove them if they hold sums"));
    const bool has_titles_alone = top.fields.size() == columns.size() && !is_numeric_cell(top[0]);
    if (top[0].empty() || has_titles_alone || !rows_of_columns(rows, columns).empty()) return;
  }
  // Quotes set labels apart only if the entries have none.
  const auto is_quoted = [&](const Record& row) {
    return trimmed(row.text).starts_with('"') && !trimmed(first_row.text).ends_with('"');
  };
  LoneLabels{place, "row", columns, is_quoted(top)}.doubt(list);
  LoneLabels{{source, first_row.line}, "column", rows, is_quoted(first_row)}.doubt(list);
}

/// Small tables of edges are square too, so those need more than their shape.
Fit matrix_fit(const ArcList& list, bool labels_match) {
  constexpr int kSureOrder = 5;
  if (list.vertices < 2) return Fit::strained;
  if (labels_match || list.vertices >= kSureOrder) return Fit::confirmed;
  const bool symmetric = has_equal_mirrors(list);
  if (list.vertices == 2) return symmetric && !list.has_loops() ? Fit::possible : Fit::strained;
  if (!list.has_loops()) return Fit::confirmed;
  return !symmetric ? Fit::strained : list.vertices == 3 ? Fit::possible : Fit::confirmed;
}

}  // namespace

bool has_equal_mirrors(const ArcList& matrix) {
  std::array<std::vector<std::tuple<int, int, double>>, 2> triangles;
  for (const auto& [tail, head, weight, line] : matrix.arcs) {
    if (tail != head)
      triangles[tail < head ? 0 : 1].emplace_back(std::min(tail, head), std::max(tail, head), weight.value);
  }
  for (auto& entries : triangles) std::ranges::sort(entries);
  return triangles[0] == triangles[1];
}

bool is_triangular(const ArcList& matrix) {
  return std::ranges::none_of(matrix.arcs, [](const Arc& arc) { return arc.tail > arc.head; }) ||
         std::ranges::none_of(matrix.arcs, [](const Arc& arc) { return arc.tail < arc.head; });
}

ArcList read_square_table(const Source& source, std::string_view advice) {
  const MatrixShape shape = matrix_shape(source, advice);
  Table table(source);
  const Record& row = table.row();
  if (shape.has_top) table.next();
  Fields columns = shape.has_column_labels ? row.fields : Fields();
  if (columns.size() > shape.order) columns.erase(columns.begin());  // the corner
  if (shape.has_column_labels && (columns.size() != shape.order || !are_distinct(columns)))
    table.place().fail("expected a label of its own for each column");
  const std::size_t first = shape.has_row_labels ? 1 : 0;
  // A spreadsheet may leave zeros blank.
  const bool has_blanks = shape.has_top && shape.has_row_labels && table.delimiter() != ' ';
  ArcList list;
  list.vertices = static_cast<int>(shape.order);
  Fields rows;
  for (int tail = 0; table.next(); ++tail) {
    if (row.fields.size() > first + shape.order || (row.fields.size() < first + shape.order && !has_blanks))
      table.place().fail(fmt::format("expected {} numbers in each row of the matrix", shape.order));
    if (shape.has_row_labels) rows.push_back(row[0]);
    for (int head = 0; head < list.vertices; ++head) {
      if (!has_blanks || !row[first + head].empty())
        list.add_entry(table.place(), tail, head, table.weight(row[first + head]));
    }
  }
  list.fit = matrix_fit(list, apply_labels(source, rows, columns, list));
  doubt_labels(source, table.sample()[0], table.sample()[shape.has_top ? 1 : 0], rows, columns, list);
  if (shape.order > 2 && !shape.has_top && !shape.has_row_labels && has_numbers_for_titles(table.sample()[0].fields)) {
    list.warnings.push_back(source.warning(
        table.sample()[0].line,
        "this row and the first column are read as weights; if they are labels, leave their corner empty"));
  }
  table.add_warnings(list.warnings);
  return list;
}

ArcList read_adjacency_matrix(const Source& source, const GraphFileOptions& /*options*/) {
  return read_square_table(source, "if it lists edges, --columns names their columns");
}

}  // namespace specbundle::io
