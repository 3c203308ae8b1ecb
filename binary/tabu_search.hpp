// Looks for good solutions by flipping single variables, also through points that break rows. The price of a violation
// rises while the search is outside the rows, and falls while it is inside (Glover's strategic oscillation).
#pragma once

#include <functional>

#include "base/dense.hpp"
#include "binary/whole_row.hpp"
#include "graph/adjacency.hpp"

namespace specbundle::binary {

class TabuSearch {
 public:
  /// The objective is the weight of the cut that x makes in the graph. Keeps a reference to the rows.
  TabuSearch(const Graph& objective, const Rows& rows);

  /// The best solution on a walk from `x`, if it meets one. The walk has about `flips_per_variable`.
  [[nodiscard]] std::optional<std::vector<int>> walk(std::vector<int> x, double flips_per_variable, Random& random,
                                                     const std::function<bool()>& should_stop) const;

 private:
  class Walk;

  /// A variable's place in a row.
  struct Slot {
    int row, variable;
    double linear = 0;
    /// The other slots that it has products with, and their weights.
    std::vector<std::pair<int, double>> partners = {};
  };
  struct ScaledRow {
    int first_slot, end_slot;
    double lower, upper;
    /// One over the size of a typical weight.
    double unit;
  };

  graph::Adjacency arcs_;
  const Rows& exact_rows_;
  std::vector<ScaledRow> rows_;
  std::vector<Slot> slots_;
  std::vector<std::vector<int>> slots_of_;
  bool is_exact_ = true;  // Doubles add all weights of a row without error.
};

}  // namespace specbundle::binary
