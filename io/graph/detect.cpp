// Tells the graph formats apart. Some are marked. Those made of bare numbers are told by whether the header fits the
// rest, then by the file's name.
#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "base/arithmetic.hpp"
#include "io/archive.hpp"
#include "io/graph/arcs.hpp"

namespace specbundle::io {
namespace {

ArcList read_as(const Source& source, GraphFormat format) {
  switch (format) {
    case GraphFormat::rudy:
      return read_rudy(source);
    case GraphFormat::metis:
      return read_metis(source);
    case GraphFormat::mtx:
      return read_matrix_market(source);
    case GraphFormat::dimacs:
      return read_dimacs(source);
    case GraphFormat::dimacs_binary:
      return read_binary_dimacs(source);
    case GraphFormat::csdp:
      return read_csdp_graph(source);
    default:
      return read_edge_list(source);
  }
}

GraphFormat format_by_name(const std::string& path) {
  std::string name = lowercase(path.substr(path.find_last_of('/') + 1));
  if (name.ends_with(".gz") || name.ends_with(".xz")) name.resize(name.size() - 3);
  const auto ends = [&](std::initializer_list<std::string_view> endings) {
    return std::ranges::any_of(endings, [&](std::string_view ending) { return name.ends_with(ending); });
  };
  if (ends({".graph", ".metis", ".mgraph"})) return GraphFormat::metis;
  if (ends({".rudy", ".rud", ".mc"})) return GraphFormat::rudy;
  if (ends({".edges", ".edgelist", ".el", ".csv", ".tsv"}) || name.starts_with("out.")) return GraphFormat::edges;
  return GraphFormat::automatic;
}

std::optional<GraphFormat> marked_format(const Source& source) {
  Lines lines(source.bytes);
  if (!lines.next_data("")) source.fail(1, "the file is empty");
  const std::string first = lowercase(trimmed(lines.text()).substr(0, 40));
  if (first.starts_with("%%matrixmarket") || first.starts_with("%matrixmarket")) return GraphFormat::mtx;
  if (first.starts_with("% sym ") || first.starts_with("% asym ") || first.starts_with("% bip "))
    return GraphFormat::edges;
  std::vector<std::string_view> words;
  if (lines = Lines(source.bytes); lines.next_data("cC#%")) split_words(lines.text(), words);
  const bool problem_line = words.size() == 4 && lowercase(words[0]) == "p" && !parse_number(words[1]);
  if (problem_line ||
      (words.size() >= 3 && words[0] == "e" && (source.name.ends_with(".col") || source.name.ends_with(".clq"))))
    return GraphFormat::dimacs;
  if (lines = Lines(source.bytes); lines.next_data("#%")) split_words(lines.text(), words);
  if (words.empty() ||
      !std::ranges::all_of(words, [](std::string_view word) { return std::ranges::all_of(word, is_digit); }))
    return GraphFormat::edges;
  if (words.size() == 1) return GraphFormat::csdp;
  return {};
}

/// The first data line, and how many of the later ones have each number of words.
struct Profile {
  std::vector<std::string_view> header;
  std::map<std::size_t, std::int64_t> widths;
  std::int64_t lines = 0;

  [[nodiscard]] bool mostly(std::size_t width) const {
    return widths.contains(width) && 10 * widths.at(width) >= 9 * lines - 10;
  }
};

/// `rudy` is the file as read in that format, if it can be. That saves a pass.
Profile profile_of(const Source& source, const std::optional<ArcList>& rudy) {
  Profile profile;
  Lines lines(source.bytes);
  lines.next_data("#%");
  split_words(lines.text(), profile.header);
  if (rudy && !rudy->arcs.empty()) {
    profile.lines = profile.widths[rudy->weighted ? 3 : 2] = std::ssize(rudy->arcs);
    return profile;
  }
  for (std::vector<std::string_view> words; lines.next_data("#%"); ++profile.lines) {
    split_words(lines.text(), words);
    ++profile.widths[words.size()];
  }
  return profile;
}

/// Whether every arc comes with its reverse, as METIS requires.
bool is_symmetric(const ArcList& list) {
  std::vector<std::pair<int, int>> forward;
  std::vector<std::pair<int, int>> backward;
  for (const Arc& arc : list.arcs) {
    forward.emplace_back(arc.tail, arc.head);
    backward.emplace_back(arc.head, arc.tail);
  }
  std::ranges::sort(forward);
  std::ranges::sort(backward);
  return forward == backward;
}

std::optional<ArcList> try_reading(const Source& source, GraphFormat format) {
  try {
    return read_as(source, format);
  } catch (const FileError&) {
    return {};
  }
}

std::pair<GraphFormat, ArcList> read_bare_numbers(const Source& source) {
  std::optional<ArcList> rudy = try_reading(source, GraphFormat::rudy);
  const Profile profile = profile_of(source, rudy);
  const std::size_t width = profile.header.size();
  const auto lines = static_cast<double>(profile.lines);
  std::vector<std::pair<GraphFormat, ArcList>> fitting;
  if (rudy && rudy->declared_edges == profile.lines) fitting.emplace_back(GraphFormat::rudy, std::move(*rudy));
  rudy.reset();
  if (parse_number(profile.header[0]) >= lines && (profile.lines > 0 || fitting.empty())) {
    auto list = try_reading(source, GraphFormat::metis);
    if (list && (profile.lines > 0) == !list->arcs.empty() &&
        list->declared_edges.value_or(0) <= 2 * std::ssize(list->arcs) && is_symmetric(*list)) {
      fitting.emplace_back(GraphFormat::metis, std::move(*list));
    }
  }
  if (profile.widths.size() == profile.widths.count(width)) {
    if (auto list = try_reading(source, GraphFormat::edges)) fitting.emplace_back(GraphFormat::edges, std::move(*list));
  }

  const GraphFormat named = format_by_name(source.name);
  const auto by_name = std::ranges::find(fitting, named, &std::pair<GraphFormat, ArcList>::first);
  if (by_name != fitting.end()) return std::move(*by_name);
  if (fitting.size() > 1) {
    const std::string_view other = format_name(fitting[1].first);
    fitting[0].second.warnings.push_back(
        source.message(0, fmt::format("warning: it can also be read as {0}; --format {0} or --format {1} settles that",
                                      other, format_name(fitting[0].first))));
  }
  const bool only_edges = fitting.size() == 1 && fitting[0].first == GraphFormat::edges;
  if (!fitting.empty() && !(only_edges && named != GraphFormat::automatic)) return std::move(fitting[0]);
  // Nothing fits, so take the nearest format. Its reader says what is wrong, or warns.
  GraphFormat nearest = profile.mostly(width) ? GraphFormat::edges : GraphFormat::metis;
  if (width == 2 && profile.mostly(3)) nearest = GraphFormat::rudy;
  if (named == GraphFormat::metis || named == GraphFormat::rudy) nearest = named;
  return {nearest, read_as(source, nearest)};
}

}  // namespace

std::string_view format_name(GraphFormat format) {
  constexpr std::array<std::string_view, 8> kNames = {"auto",   "rudy",          "metis", "mtx",
                                                      "dimacs", "dimacs-binary", "csdp",  "edges"};
  return kNames.at(static_cast<std::size_t>(format));
}

GraphFile parse_graph(Source source, GraphFormat format, bool symmetrize) {
  const StandardArithmetic arithmetic;
  if ((format == GraphFormat::automatic || format == GraphFormat::dimacs) && is_binary_dimacs(source.bytes))
    format = GraphFormat::dimacs_binary;
  const bool encoding_is_known = format == GraphFormat::dimacs_binary || decode(source);
  if (format == GraphFormat::automatic) format = marked_format(source).value_or(format);
  ArcList list;
  if (format == GraphFormat::automatic) {
    std::tie(format, list) = read_bare_numbers(source);
  } else {
    list = read_as(source, format);
  }
  const auto is_plain = [](const std::string& name) {
    return std::ranges::all_of(name, [](unsigned char c) { return c < 0x80; });
  };
  if (!encoding_is_known && !std::ranges::all_of(list.names, is_plain)) {
    list.warnings.push_back(
        source.message(0, "warning: it is not UTF-8, so the vertex names are read as Windows-1252"));
  }
  source.bytes = {};
  source.bytes.shrink_to_fit();
  return merge_arcs(source, std::move(list), format, symmetrize);
}

}  // namespace specbundle::io

specbundle::GraphFile specbundle::read_graph(const std::string& path, GraphFormat format, bool symmetrize) {
  return io::parse_one(io::unpack(io::load_packed(path)),
                       [&](io::Source source) { return io::parse_graph(std::move(source), format, symmetrize); });
}
