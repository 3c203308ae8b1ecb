// What the reader of each graph format produces: arcs as the file lists them.
#pragma once

#include "io/text.hpp"
#include "specbundle/io.hpp"

namespace specbundle::io {

struct Arc {
  int tail;
  int head;
  Rounded weight;
  std::int64_t line;
};

struct ArcList {
  int vertices = 0;
  std::vector<Arc> arcs;
  bool weighted = false;
  std::vector<std::string> names;
  /// The header's count of edges, if it has one.
  std::optional<std::int64_t> declared_edges;
  std::int64_t header_line = 0;
  /// Choices that the reader made, for the description.
  std::vector<std::string> remarks;
  std::vector<std::string> warnings;

  /// Sets the sizes from a header's words.
  void declare(const Place& place, std::string_view vertex_count, std::string_view edge_count);
  /// Adds an arc between vertices numbered from 1. An empty `weight` is 1.
  void add(const Place& place, std::string_view tail, std::string_view head, std::string_view weight);
  void add(const Place& place, Arc arc);
};

ArcList read_rudy(const Source& source);
ArcList read_csdp_graph(const Source& source);
ArcList read_metis(const Source& source);
ArcList read_matrix_market(const Source& source);
ArcList read_dimacs(const Source& source);
/// Of bytes that have not been decoded.
bool is_binary_dimacs(std::string_view bytes);
ArcList read_binary_dimacs(const Source& source);
ArcList read_edge_list(const Source& source);

/// Drops loops, merges repeats and describes the outcome.
GraphFile merge_arcs(const Source& source, ArcList list, GraphFormat format, bool symmetrize);

GraphFile parse_graph(Source source, GraphFormat format, bool symmetrize);

/// As --format spells it.
std::string_view format_name(GraphFormat format);

}  // namespace specbundle::io
