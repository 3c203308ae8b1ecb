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
  /// The part of each variable. Empty while none is known, and then the value is below that of any solution.
  std::vector<int> sides;
  double value = -kInfinity;
};

/// Ties variable `drop` of a node to the earlier one `keep`. Later variables move down by one. With more than two
/// parts, an opposite merge only puts the two in different parts, and both stay.
struct Merge {
  int keep = 0;
  int drop = 0;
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
  /// In a search with a certificate: the statements that the node's solve has made so far.
  std::string proof = {};

  /// A search takes no chances, so only a certified bound counts.
  /// Returns whether it is lower.
  bool tighten(const proof::Bound& proved) {
    const bool is_lower = proved.kind() == BoundKind::certified && proved.value() < bound;
    if (is_lower) bound = proved.value();
    return is_lower;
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
  /// The statements of the certificate on the nodes that were solved. No checkpoint holds them.
  std::string proof = {};
};

struct Task {
  Index ticket = 0;
  Subtree subtree;
  Index most_nodes = 1;
  double most_seconds = kInfinity;
  std::uint64_t seed = 0;
  /// Otherwise a node counts as closed at the bound that it gets.
  bool may_branch = true;
  bool is_certified = false;
};

}  // namespace specbundle::search
