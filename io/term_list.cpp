#include "io/term_list.hpp"

#include <fmt/format.h>

#include "io/graph/attributes.hpp"
#include "io/graph/header.hpp"
#include "io/graph/names.hpp"
#include "io/graph/stray_rows.hpp"
#include "io/qubo_comments.hpp"

namespace specbundle::io {
namespace {

constexpr RowKind kTermRows = {"a term", "terms"};
constexpr std::string_view kExpectedTerm = "expected two variables and a value";

bool is_variable_title(std::string_view title) {
  return is_any_of(plain_title(title), {"i", "j", "row", "col", "column", "source", "target", "from", "to"});
}

/// A single letter may as well name a variable of a matrix.
bool is_coefficient_title(std::string_view title) {
  return (title.size() > 1 && weight_rank(title) > 0) ||
         is_any_of(plain_title(title),
                   {"qij", "jij", "bias", "coefficient", "coeff", "coef", "coupling", "val", "data"});
}

struct TermColumns {
  Header header;
  /// With a column of row names, if there is one.
  std::size_t width = 3;
  std::array<std::size_t, 2> variables = {0, 1};
  std::size_t value = 2;
  bool are_titled = false;
};

/// Leaves out titles above the table, which have fewer fields than it has.
Lines lines_of_table(const Source& source) {
  const Table table(source);
  Lines lines(source.bytes);
  for (const Record& row : table.sample().first(std::min(kMostTitleRows, table.sample().size()))) {
    if (row.fields.size() != 1 || std::ranges::any_of(row[0], is_digit)) break;
    while (lines.number() < row.line) lines.next();
  }
  return lines;
}

TermColumns columns_under(const Header& header) {
  TermColumns columns{header};
  const Fields& titles = columns.header.titles;
  const std::size_t first = titles.size() == 4 && is_index_title(titles[0]) ? 1 : 0;
  if (titles.size() != first + 3) return {{{}, 0}};
  std::vector<std::size_t> order = {first, first + 1, first + 2};
  const auto rank = [&](std::size_t k) {
    return is_coefficient_title(titles[k]) ? 2 : is_variable_title(titles[k]) ? 0 : 1;
  };
  // Titles that we do not know leave the value last, as in "u,j,x".
  if (rank(order[2]) == 0 || std::max(rank(order[0]), rank(order[1])) == 2) std::ranges::stable_sort(order, {}, rank);
  columns.width = first + 3;
  columns.variables = {order[0], order[1]};
  columns.value = order[2];
  columns.are_titled = rank(order[2]) == 2 || (rank(order[0]) + rank(order[1]) == 0 && titles[order[2]] != "k");
  return columns;
}

TermColumns term_columns(const Table& table) {
  if (table.sample().empty()) table.place().fail("the file has no terms");
  const TermColumns columns = columns_under(find_header(table, {}));
  // NumPy puts the titles in a comment.
  const TermColumns commented = columns_under({table.last_comment().fields, 0});
  return columns.header.titles.empty() && commented.are_titled ? commented : columns;
}

/// A number is spelled in one way, whatever the format that it was printed in.
int variable_named(const Place& place, std::string_view name, VertexNames& names) {
  if (name.empty()) place.fail(kExpectedTerm);
  if (is_digits(name) && (name[0] != '0' || name.size() == 1)) return names.vertex(place, name);
  if (!is_numeric_cell(name)) return names.vertex(place, name);
  constexpr std::int64_t kLargest = std::int64_t{1} << 52U;
  return names.vertex(place, std::to_string(place.integer(name, "a variable", 0, kLargest)));
}

/// Such as a matrix with labels beside it.
void refuse_unlike_columns(const Source& source, std::span<const Record> rows, const TermColumns& columns) {
  const auto numbers_in = [&](std::size_t column) {
    return std::ranges::count_if(column_of(rows, column), is_numeric_cell);
  };
  if (std::abs(numbers_in(columns.variables[0]) - numbers_in(columns.variables[1])) == std::ssize(rows))
    source.fail(rows[0].line, "one column of variables has numbers and the other names; --format terms allows that");
}

}  // namespace

bool has_titles_of_terms(const Source& source) {
  return term_columns(Table(source, lines_of_table(source))).are_titled;
}

TermList read_term_list(const Source& source, bool guessing) {
  const Lines start = lines_of_table(source);
  Table table(source, start);
  const TermColumns columns = term_columns(table);
  const Fields& titles = columns.header.titles;
  TermList terms;
  ArcList& list = terms.list;
  list.weighted = true;
  VertexNames names(list);
  const Record& row = table.row();
  for (std::size_t k = 0; k < columns.header.rows; ++k) table.next();
  if (mentions_spins({source.bytes.data(), start.rest().data()})) terms.spin_hint_line = start.number();
  if (!titles.empty() && is_any_of(titles[columns.value], {"J", "Jij", "J_ij", "coupling"}))
    terms.spin_hint_line = columns.header.rows > 0 ? row.line : table.last_comment().line;
  while (table.next()) {
    const Place place = table.place();
    if (row.fields.size() != columns.width) place.fail(kExpectedTerm);
    list.add(place,
             {variable_named(place, row[columns.variables[0]], names),
              variable_named(place, row[columns.variables[1]], names), table.weight(row[columns.value]), place.line});
  }
  if (list.arcs.empty()) table.place().fail("the file has no terms");
  table.add_warnings(list.warnings);
  settle_footer(source, kTermRows, list);
  if (guessing) refuse_unlike_columns(source, table.sample().subspan(columns.header.rows), columns);
  if (guessing && titles.empty()) {
    doubt_counts(source, kTermRows, list);
    if (const Record& top = table.sample()[0]; table.delimiter() != ' ' && has_numbers_for_titles(top.fields)) {
      list.warnings.push_back(source.warning(
          top.line, "this line is read as a term, but may be titles; a # before it or --format terms settles that"));
    }
  }
  order_integer_names(list);
  if (list.names[0] == "1" && counts_up(Fields(list.names.begin(), list.names.end()))) list.names.clear();
  return terms;
}

}  // namespace specbundle::io
