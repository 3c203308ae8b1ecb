// The nouns of a search. It always maximises, and the values of its solutions are whole numbers that doubles add
// exactly.
#pragma once

#include <algorithm>
#include <memory>
#include <string>
#include <vector>

#include "proof/bound.hpp"

namespace specbundle::search {

struct Solution {
  /// 0 or 1 for each variable.
  std::vector<int> sides;
  double value = -kInfinity;
};

/// Ties variable `drop` of a node to the earlier one `keep`. Later variables move down by one.
struct Merge {
  std::uint16_t keep = 0;
  std::uint16_t drop = 0;
  bool opposite = false;
};

struct Node {
  /// Proved.
  double bound = kInfinity;
  std::vector<Merge> merges = {};
  /// The relaxation's warm start from before the last merge, shared with the sibling. It may be missing.
  std::shared_ptr<const std::string> start = {};
  /// As in SearchProgress.
  Index parent = 0;

  /// A search takes no chances, so only a certified bound counts.
  void tighten(const proof::Bound& proved) {
    if (proved.kind() == BoundKind::certified) bound = std::min(bound, proved.value());
  }
};

/// Some of a piece's tree: what a worker is given, what it hands back, and what a checkpoint holds.
struct Subtree {
  Index piece = 0;
  /// The sides are left out where the receiver has a solution that is as good.
  Solution best = {};
  /// No solution in a node that was dropped is better than both this and `best`.
  double closed = -kInfinity;
  std::vector<Node> open = {};
  Index solved = 0;
};

struct Task {
  Index ticket = 0;
  Subtree subtree;
  Index most_nodes = 1;
  double most_seconds = kInfinity;
  std::uint64_t seed = 0;
};

}  // namespace specbundle::search
