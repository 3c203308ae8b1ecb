// A node of a search tree: the labellings of a piece's vertices that keep some ties. Tied vertices form one group.
// d(u, v) is 1 if u and v have different labels, and else 0. A variable x[v] of a row is d(0, v).
#pragma once

#include "inertia.hpp"
#include "reader.hpp"
#include "rows.hpp"

namespace check {

/// Maximises the sum of value * d(i, j) over the objective.
struct Piece {
  int parts = 2;
  bool is_balanced = false;  // All parts have the same size.
  std::vector<Entry> objective = {};
  std::vector<Row> rows = {};
};

/// Nothing stands for minus infinity.
using Bound = std::optional<Number>;

struct Node {
  /// For each vertex: its group, and whether it is opposite to that. Groups are numbered by their first vertices.
  std::vector<Member> members;
  std::vector<Pair> apart = {};  // With more than two parts: pairs of vertices that have different labels.
  Bound bound = {};
};

/// With two parts, the groups i and j / 2 are opposite if j is odd. With more, they are then apart.
using Tie = std::pair<int, Member>;

inline Number weight_apart(const std::map<Pair, Number>& weights, const std::vector<int>& labels) {
  Number sum;
  for (const auto& [pair, weight] : weights) {
    if (labels[pair.first] != labels[pair.second]) sum += weight;
  }
  return sum;
}

/// A node with its groups, as the statements name them.
class Groups {
 public:
  Groups(const Piece& whole, Node own) : piece(whole), node(std::move(own)), labels_(count), loads_(piece.parts) {
    for (const Member member : node.members) ++sizes[member];
    for (const auto& [u, v] : node.apart) apart_.insert(std::minmax({node.members[u] / 2, node.members[v] / 2}));
  }

  const Piece& piece;
  const Node node;
  const int count = std::ranges::max(node.members) / 2 + 1;
  std::vector<int> sizes = std::vector<int>(2L * count);  // the vertices that are each member
  Propagator propagator{piece.rows, node.members, count};

  Tie read_tie(Reader& in) const { return {in.index(count), in.index(sizes.size())}; }

  /// Its bound is minus infinity if the ties contradict each other.
  [[nodiscard]] Node with_ties(const std::vector<Tie>& ties) const {
    Node result = node;
    // At first each group points to itself or to an earlier one, and at last to its new number.
    std::vector<Member> parents(count);
    for (int group = 0; group < count; ++group) parents[group] = 2 * group;
    const auto root_of = [&](Member member) {
      for (; parents[member / 2] / 2 != member / 2; member = parents[member / 2] ^ member % 2) {
        Member& parent = parents[member / 2];
        parent = parents[parent / 2] ^ parent % 2;
      }
      return member;
    };
    const auto first_of = [&](int group) { return std::ranges::find(node.members, 2 * group) - node.members.begin(); };
    for (const auto& [group, member] : ties) {
      const auto [low, high] = std::minmax({root_of(2 * group), root_of(member)});
      if (low == (high ^ 1)) result.bound.reset();
      if (piece.parts > 2 && member % 2 == 1) {
        result.apart.emplace_back(first_of(group), first_of(member / 2));
      } else if (low / 2 != high / 2) {
        parents[high / 2] = low ^ high % 2;
      }
    }
    for (int group = 0, next = 0; Member & parent : parents)
      parent = parent == 2 * group++ ? 2 * next++ : parents[parent / 2] ^ parent % 2;
    for (Member& member : result.members) member = parents[member / 2] ^ member % 2;
    return result;
  }

  /// Whether `holds` is true of each labelling of these groups that a solution of the node can have. It gets a label
  /// for each of them, by the group's number, and must not depend on how the parts are numbered.
  bool holds_in_all_cases(std::vector<int> groups, const std::function<bool(const std::vector<int>&)>& holds) {
    const bool has_rows = !piece.rows.empty();
    if (has_rows) groups.push_back(0);  // It comes first and gets the label 0, so the labels are the variables' values.
    std::ranges::sort(groups);
    groups.erase(std::unique(groups.begin(), groups.end()), groups.end());
    bool all_hold = true;
    label(groups, 0, 0,
          [&] { all_hold = all_hold && (holds(labels_) || (has_rows && propagator.refutes(groups, labels_))); });
    return all_hold;
  }

  /// The largest objective, by trying all labellings.
  Bound best_case() {
    std::map<Pair, Number> weights;
    Number constant;
    for (const auto& [u, v, weight] : piece.objective) {
      const Member one = node.members[u], other = node.members[v];
      if (one % 2 != other % 2) constant += weight;
      weights[std::minmax({one / 2, other / 2})] += one % 2 != other % 2 ? -weight : weight;
    }
    std::vector<int> groups(count);
    std::iota(groups.begin(), groups.end(), 0);
    Bound best;
    label(groups, 0, 0, [&] {
      const Number value = constant + weight_apart(weights, labels_);
      if ((!best || value > *best) && (piece.rows.empty() || !propagator.refutes(groups, labels_))) best = value;
    });
    return best;
  }

 private:
  /// Calls `visit` with each way to label the groups from `next` on that the sizes and the pairs apart allow.
  // The next group gets each label that is in use, and one new one.
  void label(const std::vector<int>& groups, std::size_t next, int used, const std::function<void()>& visit) {
    constexpr std::size_t kMostSteps = 1'000'000, kMostGroups = 1000;
    steps_ = next == 0 ? 0 : steps_ + 1;
    need(steps_ < kMostSteps && next < kMostGroups, "there are too many cases for the checker");
    if (next == groups.size()) return visit();
    const int group = groups[next], capacity = static_cast<int>(node.members.size()) / piece.parts;
    for (int own = 0; own < std::min(used + 1, piece.parts); ++own) {
      const auto clashes = [&](int k) { return labels_[k] == own && apart_.contains(std::minmax(group, k)); };
      const int opposite = piece.parts == 2 ? 1 - own : own;
      labels_[group] = own;
      loads_[own] += sizes[2L * group];
      loads_[opposite] += sizes[2L * group + 1];
      if ((!piece.is_balanced || std::max(loads_[own], loads_[opposite]) <= capacity) &&
          std::none_of(groups.begin(), groups.begin() + static_cast<long>(next), clashes))
        label(groups, next + 1, std::max(used, own + 1), visit);
      loads_[own] -= sizes[2L * group];
      loads_[opposite] -= sizes[2L * group + 1];
    }
  }

  std::set<Pair> apart_;
  std::vector<int> labels_, loads_;
  std::size_t steps_ = 0;
};

}  // namespace check
