// The nouns of a search. It always maximises, and its weights are those of an IntegerGraph.
#pragma once

#include <cmath>
#include <memory>
#include <string>

#include "specbundle/graph.hpp"

namespace specbundle::graph {

/// Up to this order a node's cuts are all tried, which takes less time than one proof.
inline constexpr int kLargestEnumerated = 12;
/// Beyond this, dense nodes are too dear, and a piece gets only the bound of its relaxation.
inline constexpr int kLargestBranched = 1024;

/// A part of the problem that has a tree of its own.
struct Piece {
  Graph graph;
  /// Only cuts with equal sides count, and the search maximises minus their weight.
  bool balanced = false;
  /// Of the weights of all cuts.
  double divisor = 1;
  /// A cut that is better by no more than this is not looked for.
  double tolerance = 0;

  [[nodiscard]] double sign() const { return balanced ? -1 : 1; }
  /// The largest weight that a cut below this bound can have.
  [[nodiscard]] double round_down(double bound) const {
    const double rest = std::fmod(bound, divisor);
    return std::isfinite(bound) ? bound - rest - (rest < 0 ? divisor : 0) : bound;
  }
  /// A bound below this prunes.
  [[nodiscard]] double threshold(double best) const { return round_down(best + tolerance) + divisor; }
};

/// Ties row `drop` of a node to the earlier row `keep`. Later rows move down by one.
struct Merge {
  std::uint16_t keep = 0;
  std::uint16_t drop = 0;
  bool opposite = false;
};

struct Node {
  /// Proved.
  double bound = kInfinity;
  std::vector<Merge> merges = {};
  /// The packed NodePoint from before the last merge, shared with the sibling. It may be missing.
  std::shared_ptr<const std::string> start = {};
  /// As in SearchProgress.
  Index parent = 0;
};

/// Some of a piece's tree: what a worker is given, what it hands back, and what a checkpoint holds.
struct Subtree {
  Index piece = 0;
  /// The part is left out where the receiver has a cut that is as good.
  Cut best = {};
  /// No cut in a node that was dropped is better than both this and `best`.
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

}  // namespace specbundle::graph
