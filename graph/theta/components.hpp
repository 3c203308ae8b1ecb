// Theta is the sum of the thetas of a graph's components, and each is faster alone, in the form that suits it.
#pragma once

#include "graph/theta/kernel.hpp"

namespace specbundle::graph {

/// For a solve whose value is to be added to `offset`: its cutoff is lower by that, and its reports are higher.
Options with_offset(Options options, double offset);

/// A bound on the sum of two bounded values.
double add_bounds(double first, double second);

/// As solve_theta(). Only the largest component, which comes last, reports its progress and is given the cutoff.
Result solve_components(int order, const Pairs& pairs, const Options& options);

}  // namespace specbundle::graph
