// Work shared among the threads that the calling thread may use, with results that do not depend on their number.
#pragma once

#include <omp.h>

#include <algorithm>
#include <atomic>
#include <exception>
#include <numeric>
#include <vector>

#include "specbundle/types.hpp"

namespace specbundle::parallel {

/// Calls visit(k) for each k below `count`, in any order. If some calls throw, one of their exceptions is passed on.
///
/// The calls are split into `queues` runs. A thread starts on its own run, and then helps with the others.
template <typename Visit>
void for_each(Index count, Visit visit, int queues = 1) {
  if (count < 2 || omp_get_max_threads() == 1 || omp_in_parallel() != 0) {
    for (Index k = 0; k < count; ++k) visit(k);
    return;
  }
  struct alignas(64) Queue {
    std::atomic<Index> taken = 0;
  };
  std::vector<Queue> progress(queues);
  std::exception_ptr failure;
#pragma omp parallel
  try {
    for (int turn = 0; turn < queues; ++turn) {
      const int queue = (omp_get_thread_num() + turn) % queues;
      const Index first = count * queue / queues;
      const Index end = count * (queue + 1) / queues;
      for (Index k = 0; (k = first + progress[queue].taken++) < end;) visit(k);
    }
  } catch (...) {
#pragma omp critical
    failure = std::current_exception();
  }
  if (failure) std::rethrow_exception(failure);
}

/// Calls visit(first, end) on pieces that cover [0, size). From one call to the next a thread gets mostly the same
/// pieces, and finds them in its own cache.
template <typename Visit>
void for_pieces(Index size, Index piece, Visit visit) {
  const auto visit_piece = [&](Index k) { visit(k * piece, std::min((k + 1) * piece, size)); };
  for_each((size + piece - 1) / piece, visit_piece, omp_get_max_threads());
}

/// The same, adding up the results in a fixed order.
template <typename Visit>
double sum_pieces(Index size, Index piece, Visit visit) {
  if (size <= piece) return visit(Index{0}, size);
  std::vector<double> sums((size + piece - 1) / piece);
  for_pieces(size, piece, [&](Index first, Index end) { sums[first / piece] = visit(first, end); });
  return std::accumulate(sums.begin(), sums.end(), 0.0);
}

/// For two jobs of which neither changes what the other reads.
template <typename First, typename Second>
void both(First first, Second second) {
  for_each(2, [&](Index k) { k == 0 ? first() : second(); });
}

}  // namespace specbundle::parallel
