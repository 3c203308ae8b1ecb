// Turns SIGINT and SIGTERM into a request to stop.
#pragma once

#include <atomic>

namespace specbundle::cli {

/// Returns the flag that the signals set. A SIGINT more than a second after the first ends the process at once.
const std::atomic<bool>* catch_signals();

}  // namespace specbundle::cli
