// A line for each vertex: its name, and then those of its neighbours. An edge may be listed at one end or at both.
#include <set>

#include "io/graph/formats.hpp"
#include "io/graph/names.hpp"
#include "io/graph/stray_rows.hpp"
#include "io/graph/table.hpp"

namespace specbundle::io {
namespace {

/// `line_of` is 0 for a vertex that starts no line.
Fit adjacency_fit(const ArcList& list, const std::vector<std::int64_t>& line_of, const std::set<std::size_t>& widths) {
  if (list.arcs.empty() || widths == std::set<std::size_t>{2} || std::ranges::count(line_of, 0) > 0)
    return Fit::strained;
  // networkx lists an edge at the end that comes first.
  const bool forward = std::ranges::all_of(list.arcs, [&](const Arc& arc) { return line_of[arc.head] >= arc.line; });
  if ((forward && widths.size() > 1) || list.is_symmetric()) return Fit::confirmed;
  return widths.size() > 2 ? Fit::plain : Fit::strained;
}

}  // namespace

ArcList read_adjacency_list(const Source& source, const GraphFileOptions& options) {
  const bool guessing = options.format == GraphFormat::automatic;
  Table table(source);
  ArcList list;
  VertexNames names(list);
  std::vector<std::int64_t> line_of;
  std::set<std::size_t> widths;
  std::int64_t line_with_repeats = 0;
  while (table.next()) {
    const Place place = table.place();
    const Fields& fields = table.row().fields;
    const int tail = names.vertex(place, fields[0].substr(0, fields[0].size() - (fields[0].ends_with(':') ? 1 : 0)));
    for (const std::string_view name : std::span(fields).subspan(1))
      list.add(place, {tail, names.vertex(place, name), {1}, place.line});
    line_of.resize(list.vertices);
    if (std::exchange(line_of[tail], place.line) != 0 && guessing) place.fail("this vertex already has a line");
    widths.insert(fields.size());
    if (line_with_repeats == 0 && !are_distinct({fields.begin() + 1, fields.end()})) line_with_repeats = place.line;
  }
  list.fit = line_with_repeats > 0 ? Fit::strained : adjacency_fit(list, line_of, widths);
  if (guessing && list.fit == Fit::strained &&
      (line_with_repeats > 0 || format_by_name(source.name) != GraphFormat::adjlist)) {
    list.warnings.push_back(source.warning(
        line_with_repeats,
        "each line is read as a vertex and its neighbours, which fits badly; --format adjlist confirms it"));
  }
  table.add_warnings(list.warnings);
  settle_footer(source, kEdgeRows, list);
  order_integer_names(list);
  return list;
}

}  // namespace specbundle::io
