// The searches for cuts, with workers of the caller's choice.
#pragma once

#include "graph/exact/whole_program.hpp"

namespace specbundle::graph {

enum class Goal {
  largest_cut,
  smallest_bisection,
  negated_largest_cut,  ///< Values, bounds and the cutoff are minus the weights.
};

/// What a graph that was made from a QUBO does not show.
struct Origin {
  Rounded constant;
  /// As for to_integers().
  double step = 0;
};

SearchResult search_cuts(const Graph& graph, Goal goal, int parts, const SearchCall& call,
                         std::optional<Origin> origin = {});

}  // namespace specbundle::graph
