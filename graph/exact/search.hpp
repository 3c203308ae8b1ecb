// The calls of specbundle/exact.hpp, with workers of the caller's choice. Null stands for threads.
#pragma once

#include "base/rounded.hpp"
#include "search/workers.hpp"
#include "specbundle/exact.hpp"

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

SearchResult search_cuts(const Graph& graph, Goal goal, const Options& options, const SearchOptions& search,
                         search::Workers* workers, std::optional<Origin> origin = {});

SearchResult solve_qubo(const Qubo& problem, const Options& options, const QuboOptions& qubo_options,
                        search::Workers* workers);

}  // namespace specbundle::graph
