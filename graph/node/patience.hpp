// When to give up on pruning a node, and branch.
#pragma once

#include <algorithm>
#include <vector>

namespace specbundle::graph {

struct Patience {
  /// From the values of the earlier rounds, the latest, and its excess over the threshold.
  [[nodiscard]] bool is_spent(const std::vector<double>& values, double value, double excess) const {
    if (std::ssize(values) < least_rounds) return false;
    const double pace = (*std::max_element(values.end() - pace_rounds, values.end()) - value) / pace_rounds;
    return excess > most_rounds_ahead * pace;
  }

  int least_rounds;
  double most_rounds_ahead;
  /// The pace is the fall of the value in a round, over the last so many.
  int pace_rounds = 2;
};

}  // namespace specbundle::graph
