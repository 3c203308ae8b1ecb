// Work shared among the threads that the calling thread may use, with results that do not depend on their number.
#pragma once

#include <algorithm>
#include <atomic>
#include <exception>
#include <mutex>
#include <numeric>
#include <vector>

#include "base/arithmetic.hpp"
#include "base/thread_scope.hpp"
#include "specbundle/types.hpp"

namespace specbundle::parallel {

/// Rows or entries for a task that does a few operations on each. Handing it out then costs under a hundredth of it.
inline constexpr Index kPiece = 8192;
/// Below this order, a pass over a problem is over before a second thread has started.
inline constexpr Index kSmallestOrder = 20000;

/// Calls visit(k) for each k below `count`, in any order. If some calls throw, one of their exceptions is passed on.
///
/// The calls are split into `queues` runs. A thread starts on its own run, and then helps with the others.
template <typename Visit>
void for_each(Index count, Visit visit, int queues = 1) {
  if (count < 2 || ThreadScope::threads() == 1) {
    for (Index k = 0; k < count; ++k) visit(k);
    return;
  }
  struct alignas(64) Queue {
    std::atomic<Index> taken = 0;
  };
  std::vector<Queue> progress(queues);
  std::exception_ptr failure;
  std::once_flag first_failure;
  ThreadScope::share([&](int seat) {
    try {
      for (int turn = 0; turn < queues; ++turn) {
        const int queue = (seat + turn) % queues;
        const Index first = count * queue / queues;
        const Index end = count * (queue + 1) / queues;
        for (Index k = 0; (k = first + progress[queue].taken++) < end;) visit(k);
      }
    } catch (...) {
      for (Queue& queue : progress) queue.taken = count;
      std::call_once(first_failure, [&] { failure = std::current_exception(); });
    }
  });
  if (failure) std::rethrow_exception(failure);
}

/// Calls visit(first, end) on pieces that cover [0, size). From one call to the next a thread gets mostly the same
/// pieces, and finds them in its own cache.
template <typename Visit>
void for_pieces(Index size, Index piece, Visit visit) {
  const auto visit_piece = [&](Index k) { visit(k * piece, std::min((k + 1) * piece, size)); };
  for_each((size + piece - 1) / piece, visit_piece, ThreadScope::threads());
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
