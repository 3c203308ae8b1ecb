// What a worker does: bounds nodes, and branches on those that it cannot prune.
#pragma once

#include "graph/exact/node.hpp"

namespace specbundle::graph {

/// Goes depth first through the task's subtree, up to its limits, and leaves the outcome in it. The same task
/// gives the same outcome, unless time runs out.
void explore(const Piece& piece, Task& task, const std::function<bool()>& is_cancelled);

}  // namespace specbundle::graph
