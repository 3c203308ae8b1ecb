// Vertices that are known only by the names at the ends of edges.
#pragma once

#include <unordered_map>
#include <unordered_set>

#include "io/graph/arcs.hpp"

namespace specbundle::io {

/// Finds a list's name by another of its Unicode spellings. It holds nothing while all are in the normal form.
class OtherSpellings {
 public:
  /// For a name that joins the list without having been looked for.
  void expect(std::string_view name);
  /// Of a name that is not in the list as it stands.
  std::optional<int> find(const ArcList& list, std::string_view name);
  /// The same, with a warning the first time that it is found.
  std::optional<int> join(const Place& place, ArcList& list, std::string_view name);

 private:
  std::unordered_map<std::string, int> by_normal_form_;
  /// How many of the list's names that holds.
  int indexed_ = 0;
  bool is_needed_ = false;
  bool warned_ = false;
};

/// Adds vertices to a list as their names first appear.
class VertexNames {
 public:
  /// The list's names get the prefix, which keeps the sides of a bipartite graph apart.
  explicit VertexNames(ArcList& list, std::string_view prefix = "") : list_(list), prefix_(prefix) {}

  int vertex(const Place& place, std::string_view name);

 private:
  struct Slot {
    std::uint32_t hash = 0;
    int vertex = -1;
  };

  /// The one that holds the name, or else the free one for it.
  Slot& slot_for(std::uint32_t hash, std::string_view name);
  void grow();
  int add(const Place& place, std::string_view name);

  ArcList& list_;
  std::string_view prefix_;
  /// For names that are small whole numbers, which is many times quicker than hashing. -1 where there is none.
  std::vector<int> by_value_;
  /// For the others, open addressing, which misses the cache less often than std::unordered_map. At most half is in
  /// use.
  std::vector<Slot> slots_;
  std::size_t slots_in_use_ = 0;
  std::unordered_set<std::string> lowercase_names_;
  bool warned_of_case_ = false;
  OtherSpellings other_spellings_;
};

/// Refuses a name that is empty or has a control character.
void check_name(const Place& place, std::string_view name);
bool is_integer_name(std::string_view name);

/// Warns if two vertices, which the file declares apart, have two spellings of one name.
void doubt_spellings(const Source& source, ArcList& list);

/// Orders the vertices by value, if all names are integers. 7 and 7.0 become one vertex.
void order_integer_names(ArcList& list);

}  // namespace specbundle::io
