// JSON with a list of nodes and a list of links, as networkx, D3 and Cytoscape write it. Also networkx's adjacency
// form, and a list of links alone, as from pandas.
#include <array>
#include <span>

#include "io/graph/declared_graph.hpp"
#include "io/graph/formats.hpp"
#include "io/graph/tree.hpp"

namespace specbundle::io {
namespace {

/// Some writers put a part of what they know about a node or a link one level down.
void lift_data(Tree& element) {
  std::vector<Tree> lifted;
  for (Tree& child : element.children) {
    if (is_any_of(child.key, {"data", "attributes", "metadata"}))
      std::ranges::move(std::exchange(child.children, {}), std::back_inserter(lifted));
  }
  std::ranges::move(lifted, std::back_inserter(element.children));
}

/// Of a node, or of what a link has at its end: a value, an object with one, or a tuple.
std::string id_of(const Tree& node) {
  if (const Tree* const id = node.find({"id", "key", "name"})) return id_of(*id);
  if (node.children.empty() || !node.children[0].key.empty()) return node.text;
  std::string tuple;
  for (const Tree& part : node.children) tuple += (tuple.empty() ? "(" : ", ") + id_of(part);
  return tuple + ")";
}

struct Link {
  const Tree* tree;
  std::array<std::string, 2> ends;
  /// The children that hold them.
  std::array<const Tree*, 2> holders;
};

Link link_of(const Tree& link, const GraphFileOptions& options) {
  const auto end = [&](std::size_t side, std::initializer_list<std::string_view> keys) {
    const Tree* const chosen = options.columns.empty() ? nullptr : link.find({options.columns[side]});
    const bool is_array = link.key.empty() && link.children.size() > side && link.children[side].key.empty();
    return chosen != nullptr ? chosen : is_array ? &link.children[side] : link.find(keys);
  };
  const std::array holders = {end(0, {"source", "from"}), end(1, {"target", "to"})};
  const auto id = [](const Tree* holder) { return holder != nullptr && holder->text != "null" ? id_of(*holder) : ""; };
  return {&link, {id(holders[0]), id(holders[1])}, holders};
}

/// An array of objects alone is a list of links.
Tree with_named_list(Tree root) {
  const auto is_array = [](const Tree& tree) { return !tree.children.empty() && tree.children[0].key.empty(); };
  if (!is_array(root) || is_array(root.children[0])) return root;
  Tree holder{"", root.line};
  holder.children.emplace_back(std::move(root)).key = "links";
  return holder;
}

/// Lifts the data of every node and link, and returns the object that holds their lists.
Tree& find_lists(Tree& tree) {
  for (Tree& child : tree.children) {
    if (is_any_of(child.key, {"graph", "elements"}) && tree.find({"nodes"}) == nullptr &&
        child.find({"nodes", "links", "edges"}) != nullptr)
      return find_lists(child);
  }
  for (Tree& list : tree.children) std::ranges::for_each(list.children, lift_data);
  return tree;
}

std::vector<Link> links_of(const Source& source, const Tree& top, const std::vector<std::string>& ids,
                           const GraphFileOptions& options) {
  const Tree* list = nullptr;
  for (const Tree& child : top.children) {
    if (is_any_of(lowercase(child.key), {"links", "edges", "adjacency"}) && std::exchange(list, &child) != nullptr)
      source.fail(child.line, "there is a second list of edges");
  }
  if (list == nullptr)
    source.fail(top.line, "expected JSON with a list 'links' or 'edges' of objects with 'source' and 'target'");
  std::vector<Link> links;
  if (list->key != "adjacency") {
    for (const Tree& link : list->children) links.push_back(link_of(link, options));
    return links;
  }
  if (list->children.size() != ids.size()) source.fail(list->line, "'adjacency' needs a list for each node");
  for (std::size_t k = 0; k < ids.size(); ++k) {
    for (const Tree& link : list->children[k].children) links.push_back({&link, {ids[k], id_of(link)}, {}});
  }
  return links;
}

/// D3 and early networkx give the ends as places in the list of nodes.
void resolve_places(std::vector<Link>& links, const std::vector<std::string>& ids, DeclaredGraph& graph) {
  bool all_known = true;
  std::int64_t place = 0;
  for (const Link& link : links) {
    for (const std::string& end : link.ends) {
      if (!parse_short_integer(end, place) || place >= std::ssize(ids)) return;
      all_known = all_known && graph.has_vertex(end);
    }
  }
  if (all_known) return;
  for (Link& link : links) {
    for (std::string& end : link.ends) end = ids[std::stoul(end)];
  }
}

}  // namespace

ArcList read_node_link(const Source& source, const GraphFileOptions& options) {
  Tree root = with_named_list(parse_json_tree(source));
  const Tree& top = find_lists(root);
  DeclaredGraph graph(options);
  std::vector<std::string> ids;
  const Tree* const nodes = top.find({"nodes"});
  for (const Tree& node : nodes != nullptr ? std::span(nodes->children) : std::span<const Tree>()) {
    const std::string id = node.key.empty() ? id_of(node) : node.key;
    ids.push_back(id.empty() ? std::to_string(ids.size()) : id);
    graph.add_vertex({source, node.line}, ids.back(), "");
    graph.add_vertex_weight({source, node.line}, node.text_of({"weight"}));
  }
  std::vector<Link> links = links_of(source, top, ids, options);
  resolve_places(links, ids, graph);
  const bool directed = top.text_of({"directed"}) != "false" || top.find({"adjacency"}) != nullptr;
  for (const Link& link : links) {
    const Place place{source, link.tree->line};
    for (const std::string& end : link.ends) {
      if (nodes == nullptr && !end.empty() && !graph.has_vertex(end)) graph.add_vertex(place, end, "");
    }
    graph.add_edge(place, link.ends[0], link.ends[1], directed);
    for (const Tree& value : link.tree->children) {
      if (&value != link.holders[0] && &value != link.holders[1])
        graph.add_attribute(place, value.key.empty() ? "weight" : value.key, value.text);
    }
  }
  return graph.finish(source);
}

}  // namespace specbundle::io
