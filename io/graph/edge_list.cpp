// An edge on each line, between named vertices: SNAP, KONECT, CSV, and networkx's lists with attributes.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "io/graph/attributes.hpp"
#include "io/graph/columns.hpp"
#include "io/graph/formats.hpp"
#include "io/graph/names.hpp"
#include "io/graph/stray_rows.hpp"

namespace specbundle::io {
namespace {

class EdgeListReader {
 public:
  EdgeListReader(const Source& source, GraphFileOptions options, Lines lines)
      : source_(source), options_(std::move(options)), table_(source, lines) {
    read_comments(lines);
  }

  ArcList read() {
    columns_ = find_columns(source_, table_, options_, list_);
    list_.weighted = columns_.weight != kNoColumn;
    read_edges();
    table_.add_warnings(list_.warnings);
    settle_footer(source_, kEdgeRows, list_);
    // Counts may have titles of their own, or follow a comment with those of the edges.
    if (options_.format == GraphFormat::automatic && options_.columns.empty() && columns_.tail == 0 &&
        (columns_.ends_are_guessed || columns_.header.rows == 0))
      doubt_counts(source_, kEdgeRows, list_);
    if (columns_.ends_are_guessed) {
      if (columns_.header.titles.empty()) doubt_first_row();
      doubt_first_column();
    }
    order_integer_names(list_);
    return std::move(list_);
  }

 private:
  /// KONECT states the kind of graph in its first line, and SNAP the count of edges.
  void read_comments(Lines lines) {
    for (Fields words; lines.next() && starts_with_any(lines.text(), {"%", "#"});) {
      split_words(lines.text().substr(1), words);
      if (words.size() == 2 && lines.number() == 1 && is_any_of(words[0], {"sym", "asym", "bip"})) {
        bipartite_ = words[0] == "bip";
        if (bipartite_) list_.remarks.emplace_back("bipartite, with L and R before the names of the two sides");
        if (!options_.columns.empty()) continue;
        options_.columns = {"1", "2"};
        if (words[1] != "unweighted" && !table_.sample().empty() && table_.sample()[0].fields.size() > 2)
          options_.columns.emplace_back("3");
      } else if (words.size() == 4 && words[0] == "Nodes:" && words[2] == "Edges:" && is_integer_name(words[3])) {
        list_.declared_edges = std::stoll(std::string(words[3]));
        list_.header_line = lines.number();
      }
    }
  }

  void read_edges() {
    VertexNames left(list_, bipartite_ ? "L" : "");
    VertexNames right(list_, "R");
    VertexNames& heads = bipartite_ ? right : left;
    EdgeAttributes attributes(list_, options_);
    const Record& row = table_.row();
    for (std::size_t k = 0; k < columns_.header.rows; ++k) table_.next();
    const std::string_view titles = columns_.header.rows > 0 ? row.text : "";
    while (table_.next()) {
      // Where files were joined, the titles come again. Letters and numbers may as well be vertices.
      if (row.text == titles && row[columns_.head].size() > 1 && !is_numeric_cell(row[columns_.head])) continue;
      const Place place = table_.place();
      check_width(place, row.fields.size());
      list_.add(place, {left.vertex(place, row[columns_.tail]), heads.vertex(place, row[columns_.head]),
                        list_.weighted ? table_.weight(row[columns_.weight]) : Rounded{1}, place.line});
      if (columns_.has_attributes && row.fields.size() > 2) attributes.add_dictionary(place, row[2]);
    }
    if (list_.arcs.empty()) table_.place().fail("the file has no edges");
    if (columns_.has_attributes) attributes.set_weights(source_);
  }

  void check_width(const Place& place, std::size_t width) const {
    if (width <= std::max(columns_.tail, columns_.head))
      place.fail("expected two vertices; if it is no edge list, --format names its format");
    if (list_.weighted && width <= columns_.weight)
      place.fail("the weight is missing; if it is no edge list, --format names its format");
    if (width <= columns_.width) return;
    if (columns_.header.rows > 0)
      place.fail("this line has more fields than the header; a name with a separator in it needs quotes");
    place.fail(
        "this line has more fields than the first one; --columns names the columns, and --format another format");
  }

  /// Titles that look like an edge give themselves away by joining nothing else, unless they are numbers.
  void doubt_first_row() {
    const std::span<const Record> rows = table_.sample();
    const Record& top = rows[0];
    const auto is_lone = [&](int vertex) {
      return std::ranges::none_of(std::span(list_.arcs).subspan(1),
                                  [&](const Arc& arc) { return arc.tail == vertex || arc.head == vertex; });
    };
    if (rows.size() < 2 || columns_.tail != 0) return;
    if (options_.format == GraphFormat::automatic && top.fields.size() == 2 && list_.arcs.size() > kFewArcs &&
        is_digits(top[0]) && top[1] == std::to_string(list_.arcs.size() - 1)) {
      list_.warnings.push_back(source_.warning(
          top.line,
          "this line is read as an edge, but also counts the others; --format edges or --format rudy settles that"));
    }
    const bool as_pandas = table_.delimiter() != ' ' && top.line == 1 && has_numbers_for_titles(top.fields);
    const bool among_numbers = is_numeric_cell(top[0]) && is_numeric_cell(rows[1][0]);
    if (as_pandas || (!list_.weighted && !among_numbers && is_lone(0) && is_lone(list_.arcs[0].head))) {
      list_.warnings.push_back(source_.warning(
          top.line,
          fmt::format("this line is read as an edge, but may be a header; --columns {} takes it as titles, and "
                      "--columns 1,2{} as an edge",
                      printable(fmt::format("{}", fmt::join(std::span(top.fields).first(list_.weighted ? 3 : 2), ","))),
                      list_.weighted ? ",3" : "")));
    }
  }

  /// Of three columns of whole numbers, the first may name the rows.
  void doubt_first_column() {
    constexpr std::size_t kEnoughRows = 10;
    const auto body = table_.sample().subspan(columns_.header.rows);
    if (columns_.tail != 0 || body.size() < 2 ||
        weight_rank(columns_.header.titles.size() > 2 ? columns_.header.titles[2] : "") > 0 ||
        !std::ranges::all_of(column_of(body, 0), is_digits) || !std::ranges::all_of(column_of(body, 2), is_digits) ||
        is_chain(body) || (body.size() < kEnoughRows && !counts_up(column_of(body, 0))))
      return;
    std::vector<bool> seen(list_.vertices);
    for (const Arc& arc : list_.arcs) {
      if (seen[arc.tail]) return;
      seen[arc.tail] = true;
    }
    list_.warnings.push_back(source_.warning(
        body[0].line,
        "column 1 is read as vertices, but may hold row numbers; --columns 1,2,3 or --columns 2,3 settles that"));
  }

  const Source& source_;
  GraphFileOptions options_;
  Table table_;
  Columns columns_;
  ArcList list_;
  bool bipartite_ = false;
};

}  // namespace

ArcList read_edge_lines(const Source& source, const GraphFileOptions& options, Lines lines) {
  return EdgeListReader(source, options, lines).read();
}

ArcList read_edge_list(const Source& source, const GraphFileOptions& options) {
  return read_edge_lines(source, options, Lines(source.bytes));
}

}  // namespace specbundle::io
