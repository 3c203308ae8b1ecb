// From the relaxation's factor to a cut.
#pragma once

#include <functional>

#include "specbundle/graph.hpp"

namespace specbundle::graph {

struct RoundingRequest {
  /// Minimise over equal parts, or else maximise over any two.
  bool balanced = false;
  int parts = 2;
  std::uint64_t seed = 1;
  /// Of a hyperplane and local search. They end at either limit or on reaching `unbeatable`, but not before the first.
  Index attempts = std::numeric_limits<Index>::max();
  double work = kInfinity;  ///< in the units of Effort::work
  /// For one further attempt, by annealing. Only for a largest cut, and needed if `attempts` is 0.
  Index annealing_sweeps = 0;
  std::optional<double> unbeatable = {};
  std::function<bool()> should_stop = {};
};

Cut round_factor(const Graph& graph, const Factor& factor, const RoundingRequest& request);

}  // namespace specbundle::graph
