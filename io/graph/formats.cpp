#include "io/graph/formats.hpp"

#include <fmt/format.h>

#include <array>

#include "base/arithmetic.hpp"
#include "io/archive.hpp"
#include "io/graph/names.hpp"

namespace specbundle::io {
namespace {

struct KnownFormat {
  std::string_view name;
  GraphReader* read;
  /// Its edges have columns or attributes to choose from.
  bool has_columns = false;
};

/// In the order of GraphFormat.
constexpr std::array<KnownFormat, kGraphFormats> kKnownFormats = {{
    {"auto", nullptr},
    {"rudy", read_rudy, true},
    {"metis", read_metis},
    {"mtx", read_matrix_market},
    {"dimacs", read_dimacs},
    {"dimacs-binary", read_binary_dimacs},
    {"csdp", read_csdp_graph, true},
    {"edges", read_edge_list, true},
    {"adjlist", read_adjacency_list},
    {"multiline", read_multiline_list, true},
    {"lgl", read_lgl},
    {"matrix", read_adjacency_matrix},
    {"gml", read_gml, true},
    {"graphml", read_graphml, true},
    {"json", read_node_link, true},
    {"pajek", read_pajek},
    {"graph6", read_graph6},
}};

const KnownFormat& known(GraphFormat format) { return kKnownFormats.at(static_cast<std::size_t>(format)); }

Reading read_arcs(Source& source, const GraphFileOptions& options) {
  GraphFormat format = options.format;
  if ((format == GraphFormat::automatic || format == GraphFormat::dimacs) && is_binary_dimacs(source.bytes))
    format = GraphFormat::dimacs_binary;
  const bool encoding_is_known = format == GraphFormat::dimacs_binary || decode(source);
  if (format == GraphFormat::automatic) format = marked_format(source);
  Reading reading = format == GraphFormat::automatic ? read_unmarked(source, options)
                                                     : Reading{format, reader_of(format)(source, options)};
  const auto is_plain = [](const std::string& name) {
    return std::ranges::all_of(name, [](unsigned char c) { return c < 0x80; });
  };
  if (!encoding_is_known && !std::ranges::all_of(reading.list.names, is_plain))
    reading.list.warnings.push_back(source.warning(0, "it is not UTF-8, so the vertex names are read as Windows-1252"));
  return reading;
}

}  // namespace

std::string_view format_name(GraphFormat format) { return known(format).name; }

GraphReader& reader_of(GraphFormat format) { return *known(format).read; }

GraphFile parse_graph(Source source, const GraphFileOptions& options) {
  const StandardArithmetic arithmetic;
  const std::size_t columns = options.columns.size();
  if (columns == 1 || columns > 3) source.fail(0, "--columns takes SOURCE,TARGET or SOURCE,TARGET,WEIGHT");
  auto [format, list] = read_arcs(source, options);
  if (columns > 0 && !known(format).has_columns)
    source.fail(0, fmt::format("it is read as {}, where --columns has no meaning; --format edges overrules that",
                               format_name(format)));
  if (list.vertices == 0) source.fail(0, "the graph has no vertices");
  doubt_spellings(source, list);
  if (list.has_stored_entries) drop_stored_zeros(list, options.symmetrize && !options.unweighted);
  if (options.unweighted) {
    list.weighted = false;
    for (Arc& arc : list.arcs) arc.weight = {1};
  }
  source.bytes = {};
  source.bytes.shrink_to_fit();
  return merge_arcs(source, std::move(list), format, options.symmetrize);
}

}  // namespace specbundle::io

specbundle::GraphFile specbundle::read_graph(const std::string& path, const GraphFileOptions& options) {
  io::Contents contents = io::unpack(io::load_packed(path));
  const std::size_t archive_name = contents.name.size();
  return io::parse_one(std::move(contents), [&](io::Source source) {
    const std::string member = source.name.substr(archive_name);
    GraphFile file = io::parse_graph(std::move(source), options);
    if (!member.empty()) file.description += ", from " + member.substr(1);
    return file;
  });
}

specbundle::GraphFile specbundle::read_graph(const std::string& path, GraphFormat format, bool symmetrize) {
  return read_graph(path, GraphFileOptions{format, symmetrize});
}
