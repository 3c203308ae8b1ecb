// How many threads the loops of base/parallel.hpp may use when the calling thread starts them.
//
// BLAS always gets one thread. To give it more, OpenBLAS would change a count and buffers that the whole process
// shares.
#pragma once

#include <functional>
#include <memory>
#include <string>

namespace specbundle {

class Team;

class ThreadScope {
 public:
  /// Under a limit on the address space it may allow fewer, or throw std::bad_alloc.
  explicit ThreadScope(int threads);
  ~ThreadScope();
  ThreadScope(const ThreadScope&) = delete;
  ThreadScope& operator=(const ThreadScope&) = delete;

  /// 1 outside any scope, and inside a shared loop.
  static int threads();
  /// As Team::run, with the threads of the innermost scope. They start at its first call, and end with the scope. They
  /// share the caller's StopScope.
  static void share(const std::function<void(int)>& work);

 private:
  int threads_;
  ThreadScope* outer_;
  int callers_threads_;
  int callers_levels_;
  std::unique_ptr<Team> team_;
};

/// The cores that this process may use, by its affinity mask or OMP_NUM_THREADS and by its quota. Ask outside any
/// scope.
int available_threads();

/// The cores' worth of time that Linux's control groups allow, or infinity. `root` stands before each path.
double processor_quota(const std::string& root = "");

}  // namespace specbundle
