#include "interfaces/cli/signals.hpp"

#include <csignal>
#include <ctime>

namespace specbundle::cli {
namespace {

// A handler can reach nothing but static storage.
std::atomic<bool> stop_requested = false;
std::atomic<std::time_t> first_request = 0;

extern "C" void request_stop(int signal) {
  // Tools such as timeout signal both the process and its group, so a quick repeat is the same request.
  if (!stop_requested.exchange(true)) {
    first_request = std::time(nullptr);
  } else if (signal == SIGINT && std::time(nullptr) > first_request + 1) {
    std::signal(SIGINT, SIG_DFL);
    std::raise(SIGINT);
  }
}

}  // namespace

const std::atomic<bool>* catch_signals() {
  struct sigaction action {};
  action.sa_handler = request_stop;
  action.sa_flags = SA_RESTART;
  for (const int signal : {SIGINT, SIGTERM, SIGXCPU}) sigaction(signal, &action, nullptr);
  std::signal(SIGXFSZ, SIG_IGN);  // A file size limit then fails the write, as a full disk does.
  return &stop_requested;
}

}  // namespace specbundle::cli
