// The graph formats: a reader for each, and the ways to tell which one a file has.
#pragma once

#include "io/graph/arcs.hpp"

namespace specbundle::io {

/// With `automatic`.
inline constexpr int kGraphFormats = static_cast<int>(GraphFormat::graph6) + 1;

/// As --format spells it.
std::string_view format_name(GraphFormat format);

GraphFile parse_graph(Source source, const GraphFileOptions& options);

/// A reader throws FileError unless it accounts for the whole file. While the format in the options is `automatic`, it
/// may give up at the first sign of another format.
using GraphReader = ArcList(const Source& source, const GraphFileOptions& options);

GraphReader read_rudy, read_csdp_graph, read_metis, read_matrix_market, read_dimacs, read_binary_dimacs, read_edge_list,
    read_adjacency_list, read_multiline_list, read_lgl, read_adjacency_matrix, read_gml, read_graphml, read_node_link,
    read_pajek, read_graph6;

GraphReader& reader_of(GraphFormat format);

/// Of the lines that are left.
ArcList read_edge_lines(const Source& source, const GraphFileOptions& options, Lines lines);

/// Of bytes that have not been decoded.
bool is_binary_dimacs(std::string_view bytes);
bool is_graph6(const Source& source);

/// The format that the text itself announces, or else `automatic`. Refuses formats that it knows and we do not read.
GraphFormat marked_format(const Source& source);
/// What the file's name suggests, or else `automatic`.
GraphFormat format_by_name(std::string_view path);

struct Reading {
  GraphFormat format;
  ArcList list;
};

/// Tries every format that has no mark, and takes the one that fits best.
Reading read_unmarked(const Source& source, const GraphFileOptions& options);

}  // namespace specbundle::io
