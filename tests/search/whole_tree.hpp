// Heuristics find the optimum of a small problem, which would hide a node's false bound. This search is told the
// optimum and keeps no solution, so only the bounds and the branchings can keep the best one in the tree.
#pragma once

#include "base/thread_scope.hpp"
#include "search/relaxation.hpp"
#include "support.hpp"

namespace specbundle::test {

/// Whether some leaf has a bound of at least `optimum`, or has offered such a solution as it closed. It looks only at
/// nodes whose bound reaches that.
inline bool tree_reaches(const search::Relaxation& piece, double optimum, std::uint64_t seed) {
  const ThreadScope threads(1);
  const std::function<bool()> never = [] { return false; };
  std::vector<search::Node> open = {{piece.first_bound()}};
  while (!open.empty()) {
    search::Node node = std::move(open.back());
    open.pop_back();
    search::Solution best{{}, optimum - piece.pruning.divisor};
    double closed = -kInfinity;
    search::Visit visit{best, closed, Random(++seed), Budget({}), never};
    const std::optional<search::Branching> branching = piece.solve(node, visit);
    EXPECT_LE(best.value, optimum);
    if (std::max(closed, branching ? -kInfinity : node.bound == -kInfinity ? best.value : node.bound) >= optimum)
      return true;
    if (!branching) continue;
    node.start = branching->start.empty() ? nullptr : std::make_shared<const std::string>(branching->start);
    node.merges.push_back(branching->merge);
    open.push_back(node);
    node.merges.back().opposite = !branching->merge.opposite;
    open.push_back(std::move(node));
  }
  return false;
}

}  // namespace specbundle::test
