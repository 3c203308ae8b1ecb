// A line with the counts, then an edge on each line. In rudy, Gset and Biq Mac that is "VERTICES EDGES", then
// "U V [WEIGHT]" with vertices from 1. CSDP has the counts on two lines. People put such lines above any edge list.
#include "io/graph/formats.hpp"
#include "io/graph/table.hpp"
#include "io/graph/worded_counts.hpp"

namespace specbundle::io {
namespace {

struct Counts {
  /// With the sizes and no arcs. One number alone is given as both.
  ArcList list;
  /// 1, 2, or 3 for the rows, columns and entries of a matrix.
  std::size_t numbers = 0;
  /// Only white space separates them.
  bool is_spaced = true;
  /// Those after the counts.
  Lines lines;
  /// A third number of unknown meaning follows those of vertices and edges.
  bool has_surplus = false;
};

Counts read_counts(const Source& source, bool on_two_lines) {
  Lines lines(source.bytes);
  if (const auto worded = take_worded_counts(lines, on_two_lines ? 2 : 1)) {
    Counts counts{{}, 2, true, lines};
    counts.list.declare({source, lines.number()}, (*worded)[0], (*worded)[1]);
    return counts;
  }
  Fields numbers;
  bool is_spaced = true;
  for (int k = on_two_lines ? 2 : 1; k > 0; --k) {
    if (!lines.next_data("#%"))
      source.fail(std::max<std::int64_t>(lines.number(), 1), "the file ends before the numbers of vertices and edges");
    const std::string_view line = lines.text().substr(0, lines.text().find_first_of("#%"));
    Fields fields;
    if (line.find('"') == std::string_view::npos) FieldSplitter(FieldSplitter::detect(line)).split(line, fields);
    if (fields.empty() || fields.size() > (on_two_lines ? 1 : 3) || (fields.size() == 3 && !is_numeric_cell(fields[2])))
      source.fail(lines.number(), "expected the numbers of vertices and edges");
    is_spaced = is_spaced && line.find_first_of(",;|") == std::string_view::npos;
    numbers.insert(numbers.end(), fields.begin(), fields.end());
  }
  const bool has_surplus = numbers.size() == 3 && numbers[0] != numbers[1];
  if (has_surplus) numbers.pop_back();
  Counts counts{{}, numbers.size(), is_spaced, lines, has_surplus};
  counts.list.declare({source, lines.number()}, numbers.front(), numbers.back());
  return counts;
}

/// Whether no number among the first edges exceeds that of the vertices.
bool starts_in_range(const Source& source, const Counts& counts) {
  const int vertices = counts.list.vertices;
  const Table table(source, counts.lines);
  return std::ranges::all_of(table.sample(), [&](const Record& row) {
    return cell_value(row[0]) <= vertices && cell_value(row[1]) <= vertices;
  });
}

/// Three numbers are an edge with a weight, unless they count the rest and would make an odd edge.
bool are_surely_counts(const Source& source, const Counts& counts) {
  const std::int64_t edges = counts.list.declared_edges.value_or(0);
  const Table table(source, counts.lines);
  const bool lacks_weights = !table.sample().empty() && table.sample()[0].fields.size() == 2;
  return (lacks_weights || edges > counts.list.vertices + 1) && starts_in_range(source, counts) &&
         count_data_lines(counts.lines, edges + 1) == edges;
}

/// The usual form, which is several times quicker to read than an edge list.
ArcList read_numbered_from_one(const Source& source, Counts counts) {
  ArcList& list = counts.list;
  list.reserve_declared(source);
  for (Fields words; counts.lines.next_data("#%");) {
    const Place place{source, counts.lines.number()};
    split_words(counts.lines.text(), words);
    if (words.size() != 2 && words.size() != 3) place.fail("expected two vertices and perhaps a weight");
    if (!list.arcs.empty() && list.weighted != (words.size() == 3))
      place.fail("some edges have a weight and some have none");
    list.add(place, words[0], words[1], words.size() == 3 ? words[2] : "");
  }
  return std::move(list);
}

/// If the names are numbers from 0 or from 1 that fit so many vertices, this adds those without edges.
bool number_vertices(const Place& header, int vertices, ArcList& list) {
  const int first = list.names.at(0) == "0" ? 0 : 1;
  std::vector<int> numbers;
  for (const std::string& name : list.names) {
    std::int64_t value = 0;
    if (!parse_short_integer(name, value) || value < first || value - first >= vertices) return false;
    numbers.push_back(static_cast<int>(value - first));
  }
  for (Arc& arc : list.arcs) arc = {numbers[arc.tail], numbers[arc.head], arc.weight, arc.line};
  list.vertices = vertices;
  list.names.clear();
  if (first == 0) list.name_from_zero(header);
  return true;
}

/// Any edge list that agrees with the counts.
std::optional<ArcList> read_counted_edge_list(const Source& source, const GraphFileOptions& options,
                                              const Counts& counts) {
  const Place header{source, counts.list.header_line};
  const int vertices = counts.list.vertices;
  const std::int64_t edges = counts.list.declared_edges.value_or(0);
  // These two tests spare a pass over a large edge list that has no counts.
  if (counts.numbers > 1 && !starts_in_range(source, counts) && count_data_lines(counts.lines, edges + 1) != edges)
    return {};

  ArcList list = read_edge_lines(source, options, counts.lines);
  const bool counts_edges = edges == std::ssize(list.arcs);
  if (counts.numbers == 1 && (counts_edges || vertices == list.vertices)) return list;
  if (!number_vertices(header, vertices, list)) {
    if (vertices != list.vertices || !counts_edges) return {};
    const auto is_beyond = [&](const std::string& name) { return is_digits(name) && parse_number(name) > vertices; };
    const auto beyond = std::ranges::count_if(list.names, is_beyond);
    // One alone is more likely a slip. Without weights the line would pass for an edge, so there it only warns.
    if (beyond == 1 && list.weighted) return {};
    if (beyond > 0)
      list.warnings.push_back(header.warning("the counts are right, but some vertices have higher numbers"));
  }
  if (counts.numbers > 1) list.declared_edges = edges;
  list.header_line = header.line;
  return list;
}

Fit counted_fit(const ArcList& list, std::size_t numbers, bool is_usual_form) {
  const std::int64_t edges = list.declared_edges.value_or(0);
  const std::int64_t listed = std::ssize(list.arcs);
  const bool is_small = list.arcs.size() < kFewArcs;
  if (list.fit == Fit::strained || numbers == 1) return list.fit;
  if (edges == listed && is_usual_form) return Fit::confirmed;
  if (edges == listed || (2 * edges == listed && list.is_symmetric())) return is_small ? Fit::possible : Fit::confirmed;
  if (numbers == 3 || listed == 0) return Fit::strained;
  // As an edge, the line would lead to a vertex far beyond all others.
  return !list.weighted && !is_small && edges > list.vertices + 1 ? Fit::plain : Fit::possible;
}

ArcList read_counted(const Source& source, const GraphFileOptions& options, bool on_two_lines) {
  const Counts counts = read_counts(source, on_two_lines);
  const Place header{source, counts.list.header_line};
  if (counts.has_surplus && options.format == GraphFormat::automatic && !are_surely_counts(source, counts))
    header.fail("expected the numbers of vertices and edges");
  const auto rated = [&](ArcList list, bool is_usual_form) {
    list.has_stored_entries = counts.numbers == 3;
    if (counts.has_surplus) list.warnings.push_back(header.warning("the number after the two counts is ignored"));
    list.fit = counted_fit(list, counts.numbers, is_usual_form);
    return list;
  };
  try {
    if (counts.numbers == 1 || !counts.is_spaced || !options.columns.empty())
      header.fail("the counts do not fit the edges");
    return rated(read_numbered_from_one(source, counts), true);
  } catch (const FileError&) {
    std::optional<ArcList> list = read_counted_edge_list(source, options, counts);
    if (!list) throw;
    return rated(std::move(*list), false);
  }
}

}  // namespace

ArcList read_rudy(const Source& source, const GraphFileOptions& options) {
  return read_counted(source, options, false);
}
ArcList read_csdp_graph(const Source& source, const GraphFileOptions& options) {
  return read_counted(source, options, true);
}

}  // namespace specbundle::io
