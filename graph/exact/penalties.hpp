// The inequalities' part of the augmented Lagrangian, on the entries of X. The slack of one is (b'X b - 1) / 2, its
// pull is max(0, multiplier - penalty * slack), and it adds pull^2 / (2 penalty). All functions want them sorted by
// size.
#pragma once

#include "graph/exact/inequality.hpp"
#include "graph/exact/panel.hpp"

namespace specbundle::graph {

struct PenaltySums {
  double value = 0;
  /// Of each pull times its slack, and times the part of that slack that depends on X.
  double slacks = 0, pairs = 0;
};

/// Sets the pulls from the lower triangle of X. Subtracts each times b b' from that of `matrix`, apart from the terms
/// of single members.
PenaltySums apply_penalties(std::span<const Inequality> inequalities, float base, const Panel& x,
                            std::vector<float>& pulls, Panel& matrix);

/// The penalties' second derivative along an entry of X, as a mean over the entries.
float mean_stiffness(std::span<const Inequality> inequalities, float base, int order);

}  // namespace specbundle::graph
