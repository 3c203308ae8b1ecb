#include "base/thread_scope.hpp"

#include <cblas.h>
#include <omp.h>

// The system's cblas.h need not be that of OpenBLAS.
extern "C" {
int openblas_get_parallel();                     // NOLINT(readability-redundant-declaration)
void openblas_set_num_threads(int num_threads);  // NOLINT(readability-redundant-declaration)
}

namespace specbundle {

ThreadScope::ThreadScope(int threads)
    : saved_threads_(omp_get_max_threads()), saved_levels_(omp_get_max_active_levels()) {
  // The OpenMP build of OpenBLAS, which we link, follows this setting thread by thread.
  omp_set_num_threads(threads);
  // CHOLMOD asks for four threads by number, which only this overrides.
  omp_set_max_active_levels(threads > 1 ? 1 : 0);
  // A program may have loaded the pthread build first. Its one pool serves all solvers, so it must stay unused.
  constexpr int kPthreadBuild = 1;
  if (openblas_get_parallel() == kPthreadBuild) openblas_set_num_threads(1);
}

ThreadScope::~ThreadScope() {
  omp_set_num_threads(saved_threads_);
  omp_set_max_active_levels(saved_levels_);
}

}  // namespace specbundle
