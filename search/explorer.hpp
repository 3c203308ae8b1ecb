// What a worker does: has nodes bounded, and branches on those that cannot be pruned.
#pragma once

#include "search/relaxation.hpp"

namespace specbundle::search {

/// Goes depth first through the task's subtree, up to its limits, and leaves the outcome in it. The same task
/// gives the same outcome, unless time runs out.
void explore(const Relaxation& piece, Task& task, const std::function<bool()>& is_cancelled);

}  // namespace specbundle::search
