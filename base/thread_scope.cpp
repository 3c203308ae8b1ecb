#include "base/thread_scope.hpp"

#include <omp.h>

#include <algorithm>
#include <cmath>
#include <fstream>
#include <limits>
#include <utility>

#include "base/blas_buffers.hpp"
#include "base/stop_scope.hpp"
#include "base/team.hpp"

namespace specbundle {
namespace {

thread_local ThreadScope* innermost_scope = nullptr;

/// Version 2 of control groups has both numbers in one file. Without a limit the first is "max", or -1.
double quota_in(const std::string& folder) {
  double quota = 0;
  double period = 0;
  if (!(std::ifstream(folder + "/cpu.max") >> quota >> period)) {
    std::ifstream(folder + "/cpu.cfs_quota_us") >> quota;
    std::ifstream(folder + "/cpu.cfs_period_us") >> period;
  }
  return quota > 0 && period > 0 ? quota / period : std::numeric_limits<double>::infinity();
}

}  // namespace

ThreadScope::ThreadScope(int threads)
    : threads_(threads_with_blas_buffers(threads)),
      outer_(std::exchange(innermost_scope, this)),
      callers_threads_(omp_get_max_threads()),
      callers_levels_(omp_get_max_active_levels()) {
  // The OpenMP build of OpenBLAS, which we link, follows this setting thread by thread.
  omp_set_num_threads(1);
  // CHOLMOD asks for four threads by number, which only this overrides.
  omp_set_max_active_levels(0);
}

ThreadScope::~ThreadScope() {
  innermost_scope = outer_;
  omp_set_num_threads(callers_threads_);
  omp_set_max_active_levels(callers_levels_);
}

int ThreadScope::threads() { return innermost_scope != nullptr ? innermost_scope->threads_ : 1; }

void ThreadScope::share(const std::function<void(int)>& work) {
  ThreadScope& scope = *innermost_scope;
  if (!scope.team_) scope.team_ = std::make_unique<Team>(scope.threads_ - 1);
  const int threads = std::exchange(scope.threads_, 1);
  scope.team_->run([&, test = StopScope::test()](int seat) {
    const StopScope stops(test);
    work(seat);
  });
  scope.threads_ = threads;
}

double processor_quota(const std::string& root) {
  double least = std::numeric_limits<double>::infinity();
  std::ifstream groups(root + "/proc/self/cgroup");
  for (std::string line; std::getline(groups, line);) {
    // Each group above ours limits it too. A container sees its own as the top one.
    for (std::string path = line.substr(std::min(line.find('/'), line.size())) + "/"; !path.empty();) {
      path.resize(path.rfind('/'));
      for (const char* mount : {"/sys/fs/cgroup", "/sys/fs/cgroup/cpu"})
        least = std::min(least, quota_in(std::string(root).append(mount).append(path)));
    }
  }
  return least;
}

int available_threads() {
  return static_cast<int>(std::clamp<double>(std::round(processor_quota()), 1, omp_get_max_threads()));
}

}  // namespace specbundle
