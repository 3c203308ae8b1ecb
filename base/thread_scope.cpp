#include "base/thread_scope.hpp"

#include <omp.h>

#include <utility>

namespace specbundle {
namespace {

thread_local int allowed_threads = 1;

}  // namespace

ThreadScope::ThreadScope(int threads)
    : outer_threads_(std::exchange(allowed_threads, threads)),
      callers_threads_(omp_get_max_threads()),
      callers_levels_(omp_get_max_active_levels()) {
  // The OpenMP build of OpenBLAS, which we link, follows this setting thread by thread.
  omp_set_num_threads(1);
  // CHOLMOD asks for four threads by number, which only this overrides.
  omp_set_max_active_levels(threads > 1 ? 1 : 0);
}

ThreadScope::~ThreadScope() {
  allowed_threads = outer_threads_;
  omp_set_num_threads(callers_threads_);
  omp_set_max_active_levels(callers_levels_);
}

int ThreadScope::threads() { return omp_in_parallel() != 0 ? 1 : allowed_threads; }

int available_threads() { return omp_get_max_threads(); }

}  // namespace specbundle
