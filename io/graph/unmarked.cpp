// Chooses among the formats that are nothing but names and numbers. Each reader tries the whole file and says how well
// it fits. The best reading is taken, with a warning if the next gives another graph, and a tie is refused.
// Among a few arcs, ties come about by chance, and the more usual format wins them.
#include <fmt/format.h>

#include <array>
#include <set>

#include "io/graph/formats.hpp"
#include "io/graph/table.hpp"

namespace specbundle::io {
namespace {

/// The more usual first.
constexpr std::array kUnmarkedFormats = {GraphFormat::rudy,   GraphFormat::csdp,      GraphFormat::metis,
                                         GraphFormat::matrix, GraphFormat::multiline, GraphFormat::lgl,
                                         GraphFormat::edges,  GraphFormat::adjlist};

bool are_one_graph(const ArcList& first, const ArcList& second) {
  const auto edges_of = [](const ArcList& list) {
    std::set<std::tuple<int, int, double>> edges;
    for (const auto& [tail, head, weight, line] : list.arcs) {
      if (tail != head) edges.emplace(std::min(tail, head), std::max(tail, head), weight.value);
    }
    return edges;
  };
  return first.vertices == second.vertices && edges_of(first) == edges_of(second);
}

std::string outline(const Reading& reading) {
  return fmt::format("{} ({} vertices, {} edges {})", format_name(reading.format), reading.list.vertices,
                     reading.list.declared_edges.value_or(std::ssize(reading.list.arcs)),
                     reading.list.declared_edges ? "declared" : "listed");
}

/// The best first.
std::vector<Reading> all_readings(const Source& source, const GraphFileOptions& options) {
  std::vector<Reading> readings;
  for (const GraphFormat format : kUnmarkedFormats) {
    try {
      readings.push_back({format, reader_of(format)(source, options)});
    } catch (const FileError&) {
      continue;
    }
  }
  std::ranges::stable_sort(readings, std::greater(), [](const Reading& reading) { return reading.list.fit; });
  return readings;
}

/// The format whose reader can best say what is wrong with a file that fits none.
GraphFormat nearest_format(const Source& source) {
  const Table table(source);
  const std::span<const Record> rows = table.sample();
  if (rows.size() < 2) return GraphFormat::edges;
  if (rows.back().fields.size() > 3 && is_sparse_matrix(rows)) return GraphFormat::matrix;
  const Fields& first = rows[0].fields;
  const auto mostly = [&](std::size_t width) {
    const auto fitting =
        std::ranges::count(rows.subspan(1), width, [](const Record& row) { return row.fields.size(); });
    return 10 * fitting >= 9 * (std::ssize(rows) - 1) - 10;
  };
  const bool counts = table.delimiter() == ' ' && std::ranges::all_of(first, is_digits);
  if (counts && first.size() == 1 && rows[1].fields.size() == 1) return GraphFormat::csdp;
  if (counts && first.size() == 2 && !mostly(2) && mostly(3)) return GraphFormat::rudy;
  if (mostly(first.size()) || mostly(rows.back().fields.size())) return GraphFormat::edges;
  if (counts && first.size() > 1 && first.size() <= 4 && parse_number(first[0]) >= static_cast<double>(rows.size() - 1))
    return GraphFormat::metis;
  return counts ? GraphFormat::adjlist : GraphFormat::edges;
}

/// Whether the first line stands apart as counts do, but has a number that no count may reach.
bool has_counts_past_a_limit(const Source& source) {
  const Table table(source);
  const std::span<const Record> rows = table.sample();
  if (rows.size() < 2 || rows[0].fields.size() == rows[1].fields.size() || rows[0].fields.size() > 3) return false;
  const auto is_too_high = [](std::string_view word) { return parse_number(word) > kMaxEntries; };
  return std::ranges::all_of(rows[0].fields, is_digits) &&
         (parse_number(rows[0][0]) > kLargestOrder || std::ranges::any_of(rows[0].fields, is_too_high));
}

Reading best_of(const Source& source, std::vector<Reading> readings) {
  Reading& best = readings[0];
  for (const Reading& rival : std::span(readings).subspan(1)) {
    const int lead = static_cast<int>(best.list.fit) - static_cast<int>(rival.list.fit);
    if (lead > 1 || rival.list.fit == Fit::strained || are_one_graph(best.list, rival.list)) continue;
    const std::string doubt =
        fmt::format("it can be read as {} or as {}; --format {} or --format {} settles that", outline(best),
                    outline(rival), format_name(best.format), format_name(rival.format));
    if (lead == 0 && best.list.arcs.size() >= kFewArcs) source.fail(0, doubt);
    best.list.warnings.push_back(source.warning(0, doubt));
  }
  return std::move(best);
}

}  // namespace

Reading read_unmarked(const Source& source, const GraphFileOptions& options) {
  std::vector<Reading> readings = all_readings(source, options);
  const auto reading_as = [&](GraphFormat format) { return std::ranges::find(readings, format, &Reading::format); };
  const GraphFormat named = format_by_name(source.name);
  const auto by_name = reading_as(named);
  // Anything in rows and columns is called .csv or .edges, so those names say less than the others.
  const bool name_is_firm = named != GraphFormat::automatic && named != GraphFormat::edges &&
                            (named != GraphFormat::adjlist || by_name != readings.end());
  if (!readings.empty() && readings[0].list.fit != Fit::strained) {
    if (by_name != readings.end() && by_name->list.fit != Fit::strained &&
        (name_is_firm || (by_name->list.arcs.size() < kFewArcs && readings[0].format == GraphFormat::rudy)))
      return std::move(*by_name);
    if (!name_is_firm || readings[0].format != GraphFormat::edges) return best_of(source, std::move(readings));
  }
  GraphFormat nearest = name_is_firm ? named : options.columns.empty() ? nearest_format(source) : GraphFormat::edges;
  // A matrix that fits badly has no warning of its own.
  if (nearest == GraphFormat::matrix && reading_as(nearest) != readings.end()) nearest = GraphFormat::edges;
  if (const auto found = reading_as(nearest); found != readings.end()) return std::move(*found);
  // Nearly any text is an adjacency list to a reader that has been told so.
  if (nearest == GraphFormat::adjlist) nearest = GraphFormat::edges;
  if (nearest == GraphFormat::edges && has_counts_past_a_limit(source)) nearest = GraphFormat::rudy;
  readings.clear();
  return {nearest, reader_of(nearest)(source, {nearest, options.symmetrize, options.columns, options.unweighted})};
}

}  // namespace specbundle::io
