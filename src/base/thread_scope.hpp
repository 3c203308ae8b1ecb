// Limits the threads that OpenMP, BLAS and CHOLMOD start from the calling thread, and from no other.
#pragma once

namespace specbundle {

class ThreadScope {
 public:
  explicit ThreadScope(int threads);
  ~ThreadScope();
  ThreadScope(const ThreadScope&) = delete;
  ThreadScope& operator=(const ThreadScope&) = delete;

 private:
  int saved_threads_;
  int saved_levels_;
};

}  // namespace specbundle
