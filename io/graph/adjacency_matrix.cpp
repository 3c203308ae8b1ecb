// A square matrix as a table, with or without labels above and beside it, and perhaps below a line with its order.
#include <fmt/format.h>

#include <array>
#include <map>

#include "io/graph/attributes.hpp"
#include "io/graph/declared_graph.hpp"
#include "io/graph/formats.hpp"
#include "io/graph/header.hpp"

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
MatrixShape matrix_shape(const Source& source) {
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
  if (rows != width)
    source.fail(
        table.place().line,
        fmt::format("the matrix has {} columns, but is not square; if it lists edges, --columns names their columns",
                    width));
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
  std::map<std::string_view, int> row_of;
  for (const std::string_view label : rows) row_of.emplace(label, static_cast<int>(row_of.size()));
  // R makes titles of names: it puts points for spaces, and an X before a digit.
  const auto is_alike = [](std::string_view row, std::string_view column) {
    return is_any_of(plain_title(column), {plain_title(row), "x" + plain_title(row)});
  };
  const bool exact = std::ranges::all_of(columns, [&](std::string_view label) { return row_of.contains(label); });
  if (!exact && !std::ranges::equal(rows, columns, is_alike)) return {};
  std::vector<int> places(columns.size());
  for (std::size_t k = 0; k < columns.size(); ++k) places[k] = exact ? row_of[columns[k]] : static_cast<int>(k);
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

/// Small tables of edges are square too, so those need more than their shape.
Fit matrix_fit(const ArcList& list, bool labels_match) {
  constexpr int kSureOrder = 5;
  if (list.vertices < 2) return Fit::strained;
  if (labels_match || list.vertices >= kSureOrder) return Fit::confirmed;
  std::array<std::array<double, kSureOrder>, kSureOrder> entries{};
  for (const Arc& arc : list.arcs) entries[arc.tail][arc.head] = arc.weight.value;
  const auto is_mirrored = [&](const Arc& arc) { return entries[arc.head][arc.tail] == arc.weight.value; };
  const bool symmetric = std::ranges::all_of(list.arcs, is_mirrored);
  if (list.vertices == 2) return symmetric && !list.has_loops() ? Fit::possible : Fit::strained;
  if (!list.has_loops()) return Fit::confirmed;
  return !symmetric ? Fit::strained : list.vertices == 3 ? Fit::possible : Fit::confirmed;
}

}  // namespace

ArcList read_adjacency_matrix(const Source& source, const GraphFileOptions& /*options*/) {
  const MatrixShape shape = matrix_shape(source);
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
  if (shape.order > 2 && !shape.has_top && !shape.has_row_labels && has_numbers_for_titles(table.sample()[0].fields)) {
    list.warnings.push_back(source.warning(
        table.sample()[0].line,
        "this row and the first column are read as weights; if they are labels, leave their corner empty"));
  }
  table.add_warnings(list.warnings);
  return list;
}

}  // namespace specbundle::io
