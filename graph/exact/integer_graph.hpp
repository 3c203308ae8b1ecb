// A search runs on integers that are small enough for doubles to add them exactly. Reductions, merges and the weights
// of cuts then have no rounding errors, and all that was lost on the way in is one number.
#pragma once

#include <span>

#include "specbundle/graph.hpp"

namespace specbundle::graph {

struct IntegerGraph {
  /// Without loops, parallel edges or zeros. The sizes of the weights add up to about 2^48 at most.
  Graph graph;
  /// The weight of a cut of the original is within `error` of `unit` times its weight in `graph`. That excepts some
  /// cuts which are worse than the known one.
  double unit = 1;
  double error = 0;
};

std::vector<double> weights_of(const std::vector<Edge>& edges);

/// For short decimals whose only errors are those of reading them: the power of ten of their last place. Otherwise 0.
double decimal_step(std::span<const double> values, double relative_error, double absolute_error);

/// How much the values' sizes differ: the median distance between neighbours, times their number. Unlike the range, it
/// stays as it is when a few huge penalties are added to them.
double spread_of(std::vector<double> values);

/// For a search that maximises `sign` times the weight, and knows a cut of that weight. The weights that are meant are
/// multiples of `step`, unless that is 0.
IntegerGraph to_integers(const Graph& graph, double sign, double known_weight, double step = 0);

/// The greatest common divisor of the weights of all cuts of such a graph, or 1 if they are all 0.
double cut_divisor(const Graph& graph, int parts);

}  // namespace specbundle::graph
