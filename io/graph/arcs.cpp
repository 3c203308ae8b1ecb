#include "io/graph/arcs.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <functional>
#include <numeric>
#include <span>

#include "io/graph/formats.hpp"

namespace specbundle::io {
namespace {

constexpr auto kEndsOf = [](const Arc& arc) -> std::pair<int, int> { return std::minmax(arc.tail, arc.head); };

std::string counted(std::int64_t count, std::string_view one, std::string_view many) {
  return fmt::format("{} {}", count, count == 1 ? one : many);
}

struct Merges {
  std::int64_t both_directions = 0;
  std::int64_t repeats = 0;
  std::int64_t averaged = 0;
  std::int64_t first_repeat_line = 0;
};

/// The weight of the edge that all of `arcs` stand for.
Rounded merged_weight(const Source& source, const ArcList& list, std::span<const Arc> arcs, bool symmetrize,
                      Merges& merges) {
  if (arcs.size() == 1) return arcs[0].weight;
  std::array<Sum, 2> repeats;
  std::array<std::int64_t, 2> lines = {-1, -1};
  for (const Arc& arc : arcs) {
    const int direction = arc.tail < arc.head ? 0 : 1;
    if (lines[direction] >= 0 && merges.repeats++ == 0) merges.first_repeat_line = arc.line;
    repeats[direction].add(arc.weight);
    lines[direction] = arc.line;
  }
  const bool both = lines[0] >= 0 && lines[1] >= 0;
  merges.both_directions += both ? 1 : 0;
  if (!list.weighted) return {1};
  const std::array sums = {total_of_repeats(repeats[0]), total_of_repeats(repeats[1])};
  if (!both) return sums[0] + sums[1];
  const std::optional<Rounded> common = as_one(sums[0], sums[1]);
  if (common && (!symmetrize || sums[0].value == sums[1].value)) return *common;
  if (!symmetrize) {
    const auto name = [&](int vertex) {
      return list.names.empty() ? std::to_string(vertex + 1) : io::quoted(list.names[vertex]);
    };
    const int later = lines[1] > lines[0] ? 1 : 0;
    // The warnings so far may show that one of the two is no edge.
    source.fail(lines[later],
                fmt::format("the edge between {} and {} has weight {} here and {} in the other direction, on line {}; "
                            "--symmetrize takes the mean, and --unweighted ignores weights{}{}",
                            name(arcs[0].tail), name(arcs[0].head), sums[later].value, sums[1 - later].value,
                            lines[1 - later], list.warnings.empty() ? "" : ". Also: ", fmt::join(list.warnings, "; ")));
  }
  ++merges.averaged;
  return (sums[0] + sums[1]) * Rounded{0.5};
}

/// An arc's higher end and its index.
using ArcKey = std::pair<int, int>;

/// The arcs by their ends, and otherwise in the file's order. Empty if the list now has that order itself. Counting by
/// the lower end leaves only short runs to sort, and keys are a quarter of the size of arcs.
std::vector<ArcKey> sorted_keys(ArcList& list) {
  if (std::ranges::is_sorted(list.arcs, {}, kEndsOf)) return {};
  if (list.vertices > 4 * std::ssize(list.arcs)) {  // The counts would outweigh the arcs.
    std::ranges::stable_sort(list.arcs, {}, kEndsOf);
    return {};
  }
  std::vector<int> ends(list.vertices + 1);
  for (const Arc& arc : list.arcs) ++ends[kEndsOf(arc).first + 1];
  std::partial_sum(ends.begin(), ends.end(), ends.begin());
  std::vector<ArcKey> keys(list.arcs.size());
  for (int k = 0; const Arc& arc : list.arcs) keys[ends[kEndsOf(arc).first]++] = {kEndsOf(arc).second, k++};
  for (int start = 0; const int end : ends) std::sort(keys.begin() + std::exchange(start, end), keys.begin() + end);
  return keys;
}

/// One edge for all the arcs between two vertices.
Graph merged_graph(const Source& source, ArcList& list, bool symmetrize, Merges& merges) {
  const std::vector<ArcKey> keys = sorted_keys(list);
  const auto arc_at = [&](std::size_t k) -> const Arc& { return list.arcs[keys.empty() ? k : keys[k].second]; };
  Graph graph{list.vertices};
  graph.edges.reserve(list.arcs.size());
  std::vector<Arc> same;
  for (std::size_t k = 0; k < list.arcs.size(); same.clear()) {
    const auto ends = kEndsOf(arc_at(k));
    while (k < list.arcs.size() && kEndsOf(arc_at(k)) == ends) same.push_back(arc_at(k++));
    const Rounded weight = merged_weight(source, list, same, symmetrize, merges);
    graph.edges.push_back({ends.first, ends.second, weight.value});
    if (!cover_relatively(weight, graph.relative_error)) graph.absolute_error += inflated(weight.error);
  }
  return graph;
}

/// Returns their number.
std::int64_t drop_loops(const Source& source, ArcList& list) {
  const auto weighs = [](const Arc& arc) { return arc.is_loop() && arc.weight.value != 0; };
  if (const auto loop = std::ranges::find_if(list.arcs, weighs); list.weighted && loop != list.arcs.end()) {
    list.warnings.push_back(source.warning(
        loop->line, "loops with weights are dropped, as no cut holds them; in a QUBO they would be the linear terms"));
  }
  return static_cast<std::int64_t>(std::erase_if(list.arcs, std::mem_fn(&Arc::is_loop)));
}

}  // namespace

void ArcList::declare(const Place& place, std::string_view vertex_count, std::string_view edge_count) {
  vertices = static_cast<int>(place.integer(vertex_count, "the number of vertices", 1, kLargestOrder));
  declared_edges = place.integer(edge_count, "the number of edges", 0, kMaxEntries);
  header_line = place.line;
}

void ArcList::reserve_declared(const Source& source) {
  arcs.reserve(std::min<std::size_t>(declared_edges.value_or(0), source.bytes.size() / 4));
}

void ArcList::add(const Place& place, std::string_view tail, std::string_view head, std::string_view weight) {
  const auto vertex = [&](std::string_view word) {
    return static_cast<int>(place.integer(word, "a vertex", 1, vertices) - 1);
  };
  weighted = weighted || !weight.empty();
  add(place, {vertex(tail), vertex(head), weight.empty() ? Rounded{1} : place.rounded(weight), place.line});
}

void ArcList::add(const Place& place, Arc arc) {
  if (std::ssize(arcs) == kMaxEntries)
    place.fail(fmt::format("there are more edges than the limit of {}", kMaxEntries));
  arcs.push_back(arc);
}

void ArcList::add_entry(const Place& place, int row, int col, Rounded entry) {
  const Arc arc{row, col, entry, place.line};
  if (arc.is_zero()) return;
  weighted = weighted || entry.value != 1 || entry.error != 0;
  add(place, arc);
}

void ArcList::weigh_vertex(const Place& place, int vertex, std::string_view weight) {
  const Rounded number = place.rounded(weight);
  if (double share = 0; !cover_relatively(number, share)) place.fail(quoted(weight) + " is too small for a weight");
  if (!vertex_weights.emplace(vertex, number).second) place.fail("the vertex has a second weight");
}

void ArcList::drop_last_direction() {
  if (Arc& arc = arcs.back(); arc.tail > arc.head) std::swap(arc.tail, arc.head);
}

void ArcList::name_from_zero(const Place& place) {
  // Names take memory, and a few bytes can declare any number of vertices.
  constexpr std::int64_t kMostUnlisted = 10'000'000;
  if (vertices > kMostUnlisted + std::ssize(place.source.bytes))
    place.fail(fmt::format("numbered from 0, the vertices without edges exceed the limit of {}", kMostUnlisted));
  names.resize(vertices);
  for (int k = 0; k < vertices; ++k) names[k] = std::to_string(k);
}

bool ArcList::has_loops() const { return std::ranges::any_of(arcs, &Arc::is_loop); }

bool ArcList::is_symmetric() const {
  std::array<std::vector<std::pair<int, int>>, 2> directions;
  for (const Arc& arc : arcs) {
    if (!arc.is_loop()) directions[arc.tail < arc.head ? 0 : 1].push_back(kEndsOf(arc));
  }
  if (directions[0].size() != directions[1].size()) return false;
  for (auto& pairs : directions) std::ranges::sort(pairs);
  return directions[0] == directions[1];
}

void drop_stored_zeros(ArcList& list, bool for_mean) {
  if (std::ranges::none_of(list.arcs, &Arc::is_zero)) return;
  std::vector<std::pair<int, int>> mirrors;
  for (const Arc& arc : list.arcs) {
    if (for_mean && !arc.is_zero()) mirrors.emplace_back(arc.head, arc.tail);
  }
  std::ranges::sort(mirrors);
  const auto zeros = static_cast<std::int64_t>(std::erase_if(list.arcs, [&](const Arc& arc) {
    return arc.is_zero() && !std::ranges::binary_search(mirrors, std::pair(arc.tail, arc.head));
  }));
  if (zeros == 0) return;
  if (list.declared_edges >= zeros) *list.declared_edges -= zeros;
  list.remarks.push_back(counted(zeros, "stored zero", "stored zeros") + " dropped");
}

GraphFile merge_arcs(const Source& source, ArcList list, GraphFormat format, bool symmetrize) {
  const std::int64_t listed = std::ssize(list.arcs);
  const std::int64_t loops = drop_loops(source, list);
  Merges merges;
  GraphFile file{merged_graph(source, list, symmetrize, merges), {}, format, {}, std::move(list.warnings)};
  const std::int64_t edges = std::ssize(file.graph.edges);
  if (list.weighted && merges.repeats > 0) {
    file.warnings.push_back(source.warning(
        merges.first_repeat_line,
        fmt::format("an edge is repeated, and its weights are summed ({} in all); --unweighted counts it once",
                    counted(merges.repeats, "repeat", "repeats"))));
  }
  // Some headers count lines and some count edges.
  if (const auto declared = list.declared_edges;
      declared && *declared != listed && *declared != edges && *declared != edges + loops) {
    file.warnings.push_back(source.warning(list.header_line, fmt::format("the header says {}, but the file has {}",
                                                                         counted(*declared, "edge", "edges"), edges)));
  }
  std::vector<std::string> parts = {counted(list.vertices, "vertex", "vertices"), counted(edges, "edge", "edges"),
                                    list.weighted ? "weighted" : "unweighted"};
  if (!list.vertex_weights.empty()) {
    parts.push_back(counted(std::ssize(list.vertex_weights), "vertex weight", "vertex weights"));
    file.vertex_weights.values.assign(list.vertices, 1);
    for (const auto& [vertex, weight] : list.vertex_weights) {
      file.vertex_weights.values[vertex] = weight.value;
      cover_relatively(weight, file.vertex_weights.relative_error);
    }
  }
  if (loops > 0) parts.push_back(counted(loops, "loop", "loops") + " dropped");
  if (merges.both_directions > 0 && format != GraphFormat::metis && format != GraphFormat::matrix)
    parts.push_back(fmt::format("{} listed in both directions", merges.both_directions));
  if (merges.averaged > 0) parts.push_back(fmt::format("{} averaged", merges.averaged));
  if (merges.repeats > 0)
    parts.push_back(counted(merges.repeats, "repeat", "repeats") + (list.weighted ? " summed" : " merged"));
  parts.insert(parts.end(), list.remarks.begin(), list.remarks.end());
  file.description = fmt::format("read as {}: {}", format_name(format), fmt::join(parts, ", "));
  file.names = std::move(list.names);
  return file;
}

}  // namespace specbundle::io
