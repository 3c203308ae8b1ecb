// Finds inequalities that a node's point violates: triangles by trying all, and larger ones by local search.
#pragma once

#include "graph/node/node_point.hpp"

namespace specbundle::graph {

/// The inequalities that one kind of search has found.
class Violations {
 public:
  /// The new inequalities of each kind, and the tries at larger ones, for each row of the node in one round. More give
  /// fewer nodes, but dearer ones.
  static constexpr Index kNewPerRow = 4;

  /// Of b'X b. Less than this is within the error of a round's point.
  static bool counts(float violation) { return violation > 0.03F; }
  void offer(const Inequality& inequality, float violation) {
    if (counts(violation)) keep(inequality, violation);
  }
  /// Appends the most violated, with zero multipliers, and forgets the rest.
  void move_to(NodePoint& point);

 private:
  [[gnu::noinline]] void keep(Inequality inequality, float violation);

  std::vector<Inequality> found_;  // with the violation in place of the multiplier
};

/// Adds the most violated to the point, for two parts.
void separate(NodePoint& point, Random& random);

}  // namespace specbundle::graph
