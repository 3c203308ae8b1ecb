// How many threads the loops of base/parallel.hpp may use when the calling thread starts them.
//
// BLAS always gets one thread. To give it more, OpenBLAS would change a count and buffers that the whole process
// shares.
#pragma once

namespace specbundle {

class ThreadScope {
 public:
  explicit ThreadScope(int threads);
  ~ThreadScope();
  ThreadScope(const ThreadScope&) = delete;
  ThreadScope& operator=(const ThreadScope&) = delete;

  /// 1 outside any scope, and inside a shared loop.
  static int threads();

 private:
  int outer_threads_;
  int callers_threads_;
  int callers_levels_;
};

/// The cores that this process may use, or OMP_NUM_THREADS. Ask outside any scope.
int available_threads();

}  // namespace specbundle
