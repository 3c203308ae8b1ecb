// DIMACS graphs. The text form has "p KIND VERTICES EDGES" and "e U V [WEIGHT]" lines. The binary form has the length
// of a text preamble, the preamble, and the lower triangle of the adjacency matrix with each row padded to whole bytes.
// PACE leaves out the "e", and some others the KIND.
#include <span>

#include "io/graph/formats.hpp"
#include "io/graph/names.hpp"

namespace specbundle::io {
namespace {

struct BinaryParts {
  std::string_view preamble;
  std::string_view bits;
};

std::optional<BinaryParts> split_binary(std::string_view bytes) {
  const std::size_t end = bytes.substr(0, 12).find('\n');
  if (end == std::string_view::npos) return {};
  const std::optional<double> length = parse_number(trimmed(bytes.substr(0, end)));
  bytes.remove_prefix(end + 1);
  if (!length || *length < 1 || *length > static_cast<double>(bytes.size()) || (bytes[0] != 'c' && bytes[0] != 'p'))
    return {};
  return BinaryParts{bytes.substr(0, static_cast<std::size_t>(*length)),
                     bytes.substr(static_cast<std::size_t>(*length))};
}

void add_edge_line(const Place& place, std::span<const std::string_view> edge, VertexNames* names, ArcList& list) {
  const std::string_view weight = edge.size() == 3 ? edge[2] : "";
  if (names == nullptr) return list.add(place, edge[0], edge[1], weight);
  const int tail = names->vertex(place, edge[0]);
  list.add(place, std::to_string(tail + 1), std::to_string(names->vertex(place, edge[1]) + 1), weight);
}

/// With `names`, the ends of the edges are looked up there.
ArcList read_dimacs_lines(const Source& source, std::string_view text, const GraphFileOptions& options,
                          VertexNames* names = nullptr) {
  ArcList list;
  std::vector<std::string_view> words;
  bool has_vertex_weights = false;
  Lines lines(text);
  while (lines.next_data("cC#%")) {
    const Place place{source, lines.number()};
    split_words(lines.text(), words);
    const std::string kind = lowercase(words[0]);
    if (kind == "p") {
      if (list.vertices > 0) place.fail("there is a second 'p' line");
      if (words.size() != 4 && (words.size() != 3 || !is_digits(words[1])))
        place.fail("expected 'p', perhaps a word, and the numbers of vertices and edges");
      if (is_any_of(lowercase(words[1]), {"cnf", "wcnf", "hs"})) place.fail("it holds clauses or sets, not a graph");
      list.declare(place, words[words.size() - 2], words.back());
    } else if (list.vertices == 0) {
      place.fail("expected the 'p' line first");
    } else if (kind == "e" || kind == "a" || is_digit(kind[0])) {
      const auto edge = std::span(words).subspan(is_digit(kind[0]) ? 0 : 1);
      if (edge.size() != 2 && edge.size() != 3) place.fail("expected two vertices and perhaps a weight");
      add_edge_line(place, edge, names, list);
    } else if (kind == "n" && options.vertex_weights) {
      if (words.size() != 3 || names != nullptr) place.fail("expected a vertex and its weight");
      list.weigh_vertex(place, static_cast<int>(place.integer(words[1], "the vertex", 1, list.vertices)) - 1, words[2]);
    } else if (kind == "n") {
      if (!std::exchange(has_vertex_weights, true))
        list.warnings.push_back(place.warning("the vertex weights are ignored"));
    } else if (kind != "d" && kind != "v" && kind != "x") {  // geometry and generator parameters
      place.fail(quoted(words[0]) + " does not start a DIMACS line");
    }
  }
  if (list.vertices == 0) source.fail(std::max<std::int64_t>(lines.number(), 1), "the file ends before the 'p' line");
  return list;
}

/// A part of a larger graph may keep its numbers. Empty unless both counts bear that out.
std::optional<ArcList> read_with_own_numbers(const Source& source, const GraphFileOptions& options) {
  ArcList named;
  VertexNames names(named);
  ArcList list;
  try {
    list = read_dimacs_lines(source, source.bytes, options, &names);
  } catch (const FileError&) {
    return {};
  }
  const auto is_beyond = [&](const std::string& name) { return parse_number(name) > list.vertices; };
  // One alone is more likely a slip.
  if (named.vertices != list.vertices || list.declared_edges != std::ssize(list.arcs) ||
      !std::ranges::all_of(named.names, is_digits) || std::ranges::count_if(named.names, is_beyond) == 1)
    return {};
  list.names = std::move(named.names);
  order_integer_names(list);
  list.warnings.push_back(source.warning(
      list.header_line, "the counts are right, but the vertices are not numbered from 1 to their count"));
  return list;
}

}  // namespace

ArcList read_dimacs(const Source& source, const GraphFileOptions& options) {
  try {
    return read_dimacs_lines(source, source.bytes, options);
  } catch (const FileError&) {
    std::optional<ArcList> list = read_with_own_numbers(source, options);
    if (!list) throw;
    return std::move(*list);
  }
}

bool is_binary_dimacs(std::string_view bytes) { return split_binary(bytes).has_value(); }

ArcList read_binary_dimacs(const Source& source, const GraphFileOptions& options) {
  const std::optional<BinaryParts> parts = split_binary(source.bytes);
  if (!parts) source.fail(1, "expected the length of the preamble, and then the preamble");
  // The line break before the preamble keeps the line numbers right.
  ArcList list = read_dimacs_lines(source, {parts->preamble.data() - 1, parts->preamble.size() + 1}, options);
  std::string_view bits = parts->bits;
  for (int row = 0; row < list.vertices; ++row) {
    const std::size_t length = row / 8 + 1;
    if (bits.size() < length) source.fail(0, "the adjacency matrix is cut short at vertex " + std::to_string(row + 1));
    for (int col = 0; col <= row; ++col) {
      if ((static_cast<unsigned char>(bits[col / 8]) & (0x80U >> (col % 8))) != 0)
        list.add({source, 0}, {row, col, {1}, 0});
    }
    bits.remove_prefix(length);
  }
  return list;
}

}  // namespace specbundle::io
