// GML: "graph [ node [ id 1 ] ... edge [ source 1 target 2 ] ... ]".
#include <charconv>

#include "io/graph/declared_graph.hpp"
#include "io/graph/formats.hpp"
#include "io/graph/tree.hpp"
#include "io/unicode.hpp"

namespace specbundle::io {
namespace {

/// For what stands between & and ;. Empty if it is no entity that writers of GML use.
std::string character_of(std::string_view entity) {
  if (!entity.starts_with('#'))
    return entity == "amp" ? "&" : entity == "quot" ? "\"" : entity == "lt" ? "<" : entity == "gt" ? ">" : "";
  const bool hex = entity.starts_with("#x");
  int code = 0;
  const char* const end = std::from_chars(entity.begin() + (hex ? 2 : 1), entity.end(), code, hex ? 16 : 10).ptr;
  return end == entity.end() && code > 0 && code <= 0x10FFFF && (code < 0xD800 || code > 0xDFFF) ? utf8_of(code) : "";
}

std::string without_entities(std::string_view text) {
  constexpr std::size_t kLongestEntity = 10;
  std::string plain;
  while (!text.empty()) {
    const std::size_t end = text[0] == '&' ? text.substr(0, kLongestEntity).find(';') : std::string_view::npos;
    const std::string character = end == std::string_view::npos ? "" : character_of(text.substr(1, end - 1));
    plain += character.empty() ? text.substr(0, 1) : character;
    text.remove_prefix(character.empty() ? 1 : end + 1);
  }
  return plain;
}

class GmlParser {
 public:
  explicit GmlParser(const Source& source) : source_(source), rest_(source.bytes), lines_(source.bytes) {}

  /// Up to the closing bracket, or at depth 0 to the end.
  void read_children(Tree& parent, std::size_t depth) {
    check_nesting(place(), depth);
    for (std::string_view key; (key = next()) != (depth == 0 ? "" : "]");) {
      if (key.empty()) source_.fail(parent.line, "the file ends before this bracket is closed");
      if (starts_with_any(key, {"[", "]", "\""}) || parse_number(key))
        place().fail("expected a key, not " + quoted(key));
      Tree& child = parent.children.emplace_back(Tree{std::string(key), place().line});
      const std::string_view value = next();
      if (value.empty() || value == "]") place().fail(quoted(key) + " has no value");
      if (value == "[") {
        read_children(child, depth + 1);
      } else {
        child.text = value.starts_with('"') ? without_entities(value.substr(1, value.size() - 2)) : std::string(value);
      }
    }
  }

 private:
  Place place() { return {source_, lines_.line_at(source_.bytes.size() - rest_.size())}; }
  void skip(std::size_t length) { rest_.remove_prefix(std::min(length, rest_.size())); }

  /// A bracket, a word, or a string with its quotes. Empty at the end.
  std::string_view next() {
    while (skip(rest_.find_first_not_of(" \t\r\n")), rest_.starts_with('#')) skip(rest_.find_first_of("\r\n"));
    std::size_t length = std::max<std::size_t>(rest_.find_first_of(" \t\r\n[]\""), 1);
    if (rest_.starts_with('"')) {
      if (rest_.find('"', 1) == std::string_view::npos) place().fail("a quote is not closed");
      length = rest_.find('"', 1) + 1;
    }
    const std::string_view word = rest_.substr(0, length);
    skip(length);
    return word;
  }

  const Source& source_;
  std::string_view rest_;
  LineCounter lines_;
};

}  // namespace

ArcList read_gml(const Source& source, const GraphFileOptions& options) {
  Tree file;
  GmlParser(source).read_children(file, 0);
  const Tree* const top = file.find({"graph"});
  if (top == nullptr) source.fail(1, "expected 'graph [ ... ]'");
  for (const Tree& other : file.children) {
    if (&other != top && is_any_of(lowercase(other.key), {"graph", "node", "edge"}))
      source.fail(other.line,
                  io::quoted(other.key) + " stands outside the first graph, and only one graph can be read");
  }
  DeclaredGraph graph(options);
  for (const Tree& node : top->children) {
    if (lowercase(node.key) != "node") continue;
    graph.add_vertex({source, node.line}, node.text_of({"id"}), node.text_of({"label", "name"}));
    graph.add_vertex_weight({source, node.line}, node.text_of({"weight"}));
  }
  const bool directed = top->text_of({"directed"}) == "1";
  for (const Tree& edge : top->children) {
    if (lowercase(edge.key) != "edge") continue;
    graph.add_edge({source, edge.line}, edge.text_of({"source"}), edge.text_of({"target"}), directed);
    for (const Tree& attribute : edge.children) {
      if (!is_any_of(lowercase(attribute.key), {"source", "target"}))
        graph.add_attribute({source, attribute.line}, attribute.key, attribute.text);
    }
  }
  return graph.finish(source);
}

}  // namespace specbundle::io
