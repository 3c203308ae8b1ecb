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
  /// Further attempts: one by annealing for a largest cut, and as much work again on coarsened graphs for a balanced
  /// one. Needed if `attempts` is 0.
  bool thorough = false;
  /// Then more of those, for this long.
  double improve_seconds = 0;
  std::optional<double> unbeatable = {};
  std::function<bool()> should_stop = {};
};

double cut_weight(const Graph& graph, const std::vector<int>& part);

Cut round_factor(const Graph& graph, const Factor& factor, const RoundingRequest& request);

}  // namespace specbundle::graph
