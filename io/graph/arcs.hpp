// What the reader of each graph format produces: arcs as the file lists them.
#pragma once

#include <map>

#include "io/text.hpp"
#include "specbundle/io.hpp"

namespace specbundle::io {

struct Arc {
  int tail;
  int head;
  Rounded weight;
  std::int64_t line;

  [[nodiscard]] bool is_loop() const { return tail == head; }
  [[nodiscard]] bool is_zero() const { return weight.value == 0 && weight.error == 0; }
};

/// How well a reading accounts for a file whose format is not marked.
enum class Fit {
  strained,   // It leaves something unexplained, so it is only a last resort.
  possible,   // It explains everything, but as an unusual file.
  plain,      // Nothing speaks against it.
  confirmed,  // A count or a symmetry would be a coincidence otherwise.
};

/// Below this many arcs, a file can fit another format by chance.
inline constexpr std::size_t kFewArcs = 8;

struct ArcList {
  int vertices = 0;
  std::vector<Arc> arcs;
  bool weighted = false;
  /// The arcs are the stored entries of a matrix, where a 0 is no edge.
  bool has_stored_entries = false;
  std::vector<std::string> names;
  /// The header's count of edges, if it has one.
  std::optional<std::int64_t> declared_edges;
  std::int64_t header_line = 0;
  /// Choices that the reader made, for the description.
  std::vector<std::string> remarks;
  std::vector<std::string> warnings;
  Fit fit = Fit::plain;
  /// For the vertices that have one.
  std::map<int, Rounded> vertex_weights;

  /// Sets the sizes from a header's words.
  void declare(const Place& place, std::string_view vertex_count, std::string_view edge_count);
  /// Makes room for the declared edges, as far as the file can hold them.
  void reserve_declared(const Source& source);
  /// Adds an arc between vertices numbered from 1. An empty `weight` is 1.
  void add(const Place& place, std::string_view tail, std::string_view head, std::string_view weight);
  void add(const Place& place, Arc arc);
  /// Adds an entry of an adjacency matrix, unless it is 0. A matrix of zeros and ones has no weights.
  void add_entry(const Place& place, int row, int col, Rounded entry);
  void weigh_vertex(const Place& place, int vertex, std::string_view weight);
  /// Makes the last arc an edge without a direction, so that its reverse counts as a repeat.
  void drop_last_direction();
  /// Names the vertices 0, 1, 2 and so on.
  void name_from_zero(const Place& place);
  [[nodiscard]] bool has_loops() const;
  /// Whether every arc comes with its reverse.
  [[nodiscard]] bool is_symmetric() const;
};

/// With `for_mean`, a 0 stays if the other direction has a weight.
void drop_stored_zeros(ArcList& list, bool for_mean);

/// Drops loops, merges repeats and describes the outcome.
GraphFile merge_arcs(const Source& source, ArcList list, GraphFormat format, bool symmetrize);

}  // namespace specbundle::io
