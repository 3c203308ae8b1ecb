// GraphML. pugixml expands no entity that a document declares and opens no other file.
#include <map>
#include <pugixml.hpp>

#include "io/graph/declared_graph.hpp"
#include "io/graph/formats.hpp"
#include "io/graph/tree.hpp"

namespace specbundle::io {
namespace {

bool is_text(pugi::xml_node node) { return node.type() == pugi::node_pcdata || node.type() == pugi::node_cdata; }

bool is_blank_text(pugi::xml_node node) {
  return node.type() == pugi::node_pcdata &&
         std::string_view(node.value()).find_first_not_of(" \t\r\n") == std::string_view::npos;
}

/// Comments, CDATA and inner elements split a text into parts. An element that only holds others has no text.
std::string whole_text(pugi::xml_node element) {
  std::string text;
  if (!element.find_child([](pugi::xml_node part) { return is_text(part) && !is_blank_text(part); })) return text;
  std::size_t length = 0;  // without blank parts at the end
  element.find_node([&](pugi::xml_node part) {
    if (!is_text(part) || (text.empty() && is_blank_text(part))) return false;
    text += part.value();
    if (!is_blank_text(part)) length = text.size();
    return false;
  });
  return text.substr(0, length);
}

/// Blank text is nearly half of a usual document, and matters only between the parts of another.
unsigned parse_flags(std::string_view text) {
  const bool may_split_text = text.find("<!") != std::string_view::npos || text.find("<?", 1) != std::string_view::npos;
  return pugi::parse_default | pugi::parse_doctype | (may_split_text ? pugi::parse_ws_pcdata : 0U);
}

class GraphmlReader {
 public:
  GraphmlReader(const Source& source, const GraphFileOptions& options)
      : source_(source), lines_(source.bytes), graph_(options) {}

  ArcList read() {
    pugi::xml_document document;
    const pugi::xml_parse_result parsed = document.load_buffer(source_.bytes.data(), source_.bytes.size(),
                                                               parse_flags(source_.bytes), pugi::encoding_utf8);
    if (!parsed) source_.fail(lines_.line_at(parsed.offset), "the XML is damaged: " + lowercase(parsed.description()));
    const pugi::xml_node root = document.document_element();
    for (const pugi::xml_node part : document.children()) {
      if (part.type() == pugi::node_doctype &&
          std::string_view(part.value()).find("<!ENTITY") != std::string_view::npos)
        place(part).fail("it declares entities, which are never expanded");
      if (part.type() == pugi::node_element && part != root) place(part).fail("there is a second document");
    }
    if (std::string_view(root.name()) != "graphml")
      place(root).fail("it is XML with the root " + io::quoted(root.name()) + ", and of XML only GraphML is read");
    for (const pugi::xml_node key : root.children("key")) declare(key);
    const pugi::xml_node top = root.child("graph");
    if (const pugi::xml_node second = top.next_sibling("graph"))
      place(second).fail("there is a second graph, and only one can be read");
    collect(top, 1);
    for (const auto& [edge, directed] : edges_) add_edge(edge, directed);
    return graph_.finish(source_);
  }

 private:
  Place place(pugi::xml_node node) { return {source_, lines_.line_at(node.offset_debug())}; }

  void declare(pugi::xml_node key) {
    const char* const id = key.attribute("id").value();
    titles_[id] = key.attribute("attr.name").as_string(id);
    if (lowercase(titles_[id]) == "weight" && is_any_of(key.attribute("for").as_string("all"), {"node", "all"}))
      usual_vertex_weight_ = whole_text(key.child("default"));
    if (!key.child("default").empty() && is_any_of(key.attribute("for").as_string("all"), {"edge", "all"}))
      defaults_[titles_[id]] = whole_text(key.child("default"));
  }

  /// A key that was not declared is its own title.
  [[nodiscard]] std::string_view title_of(pugi::xml_node data) const {
    const std::string_view id = data.attribute("key").value();
    return titles_.contains(id) ? titles_.at(id) : id;
  }

  /// Graphs inside nodes and edges become part of the whole.
  void collect(pugi::xml_node graph, std::size_t depth) {
    check_nesting(place(graph), depth);
    const bool directed = std::string_view(graph.attribute("edgedefault").value()) != "undirected";
    for (const pugi::xml_node part : graph.children()) {
      if (is_blank_text(part)) continue;
      const std::string_view kind = part.name();
      if (!is_any_of(kind, {"node", "edge", "data", "desc"}))
        place(part).fail("expected a node or an edge, not " + quoted(kind.empty() ? trimmed(part.value()) : kind));
      if (kind == "node") add_node(part);
      if (kind == "edge") edges_.emplace_back(part, part.attribute("directed").as_bool(directed));
      for (const pugi::xml_node inner : part.children("graph")) collect(inner, depth + 1);
    }
  }

  void add_node(pugi::xml_node node) {
    const std::string_view id = node.attribute("id").value();
    std::string label, weight = usual_vertex_weight_;
    for (const pugi::xml_node data : node.children("data")) {
      if (label.empty() && is_any_of(lowercase(title_of(data)), {"name", "label"})) label = whole_text(data);
      if (lowercase(title_of(data)) == "weight") weight = whole_text(data);
    }
    graph_.add_vertex(place(node), id, label);
    graph_.add_vertex_weight(place(node), weight);
  }

  void add_edge(pugi::xml_node edge, bool directed) {
    graph_.add_edge(place(edge), edge.attribute("source").value(), edge.attribute("target").value(), directed);
    auto unset = defaults_;
    for (const pugi::xml_node data : edge.children("data")) {
      unset.erase(title_of(data));
      add_value(place(edge), title_of(data), whole_text(data));
    }
    for (const auto& [title, value] : unset) add_value(place(edge), title, value);
    // Some writers do without keys.
    for (const pugi::xml_attribute attribute : edge.attributes()) {
      if (!is_any_of(attribute.name(), {"source", "target"}))
        add_value(place(edge), attribute.name(), attribute.value());
    }
  }

  void add_value(const Place& where, std::string_view title, std::string value) {
    std::ranges::replace(value, '\n', ' ');
    graph_.add_attribute(where, title, trimmed(value));
  }

  const Source& source_;
  LineCounter lines_;
  DeclaredGraph graph_;
  std::map<std::string_view, std::string_view> titles_;
  std::map<std::string_view, std::string> defaults_;
  std::string usual_vertex_weight_;
  std::vector<std::pair<pugi::xml_node, bool>> edges_;
};

}  // namespace

ArcList read_graphml(const Source& source, const GraphFileOptions& options) {
  return GraphmlReader(source, options).read();
}

}  // namespace specbundle::io
