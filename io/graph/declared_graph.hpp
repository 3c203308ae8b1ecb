// A graph whose file declares each vertex with an id, as GML, GraphML and JSON do.
#pragma once

#include <unordered_map>

#include "io/graph/attributes.hpp"
#include "io/graph/names.hpp"

namespace specbundle::io {

/// Vertices keep the file's order, and must be added before the edges.
class DeclaredGraph {
 public:
  explicit DeclaredGraph(const GraphFileOptions& options)
      : attributes_(list_, options), reads_vertex_weights_(options.vertex_weights) {}

  /// The label may be empty.
  void add_vertex(const Place& place, std::string_view id, std::string_view label);
  /// Of the last vertex. It may be empty.
  void add_vertex_weight(const Place& place, std::string_view weight) {
    if (reads_vertex_weights_ && !trimmed(weight).empty())
      list_.weigh_vertex(place, list_.vertices - 1, trimmed(weight));
  }
  /// In any Unicode spelling.
  bool has_vertex(std::string_view id) {
    return vertices_.contains(std::string(id)) || other_spellings_.find(list_, id);
  }
  void add_edge(const Place& place, std::string_view source, std::string_view target, bool directed);
  /// Of the last edge.
  void add_attribute(const Place& place, std::string_view key, std::string_view value) {
    attributes_.add(place, key, value);
  }

  ArcList finish(const Source& source);

 private:
  ArcList list_;
  EdgeAttributes attributes_;
  bool reads_vertex_weights_;
  std::unordered_map<std::string, int> vertices_;
  OtherSpellings other_spellings_;
  std::vector<std::string> labels_;
};

/// Makes the labels the list's names, if each vertex has one of its own that fits on a line.
void name_by_labels(ArcList& list, std::vector<std::string> labels);

}  // namespace specbundle::io
