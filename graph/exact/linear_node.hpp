// Bounds a node of a largest cut by a linear program: a variable for each edge, and odd-cycle inequalities as they are
// needed (Barahona, Junger and Reinelt, 1989). On sparse graphs of any size that is often nearly tight.
#pragma once

#include "graph/exact/piece.hpp"

namespace specbundle::graph {

bool is_linear_start(std::string_view start);

/// As Relaxation::solve. It branches at the latest after this work, in rough nanoseconds.
std::optional<search::Branching> solve_linear(const NodeContext& context, search::Node& node,
                                              double most_work = kInfinity);

}  // namespace specbundle::graph
