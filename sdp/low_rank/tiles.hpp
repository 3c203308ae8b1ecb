// Walks over the rows of a factor in pieces that stay in the first-level cache, on one thread or several.
#pragma once

#include <algorithm>
#include <span>

#include "base/kernels.hpp"
#include "base/parallel.hpp"

namespace specbundle::sdp {

template <typename T>
struct Tile {
  Index first;  ///< row
  Index rows;
  Index offset;  ///< of the first element
  Index size;    ///< in elements
  T* work;       ///< scratch of that size
  T* per_row;    ///< scratch with an element for each row
  double* sums;  ///< added up over all tiles

  /// The first of its rows in [start, start + count), and how many there are: 0 or less if none.
  [[nodiscard]] std::pair<Index, Index> overlap(Index start, Index count) const {
    const Index from = std::max(start, first);
    return {from, std::min(start + count, first + rows) - from};
  }
};

template <typename T>
class Tiles {
 public:
  Tiles(Index rows, Index width, Index max_sums, bool parallel)
      : rows_(rows),
        width_(width),
        step_(std::max<Index>(1, kTileBytes / Index{sizeof(T)} / width)),
        threads_(parallel ? ThreadScope::threads() : 1),
        sums_(threads_, kernels::Array<double>(kernels::padded(max_sums))),
        scratch_(threads_, kernels::Array<T>(2 * step_ * width)) {}

  /// Calls visit(tile) on every tile and returns the totals of `sums`. The order of additions depends only on the
  /// number of threads.
  template <typename Visit>
  std::span<const double> for_each(Visit visit) {
    parallel::for_pieces(threads_, 1, [&](Index share, Index /*end*/) { run_share(share, visit); });
    for (Index share = 1; share < threads_; ++share) {
      std::transform(sums_[0].begin(), sums_[0].end(), sums_[share].begin(), sums_[0].begin(), std::plus<>());
    }
    return sums_[0];
  }

 private:
  static constexpr Index kTileBytes = 8192;  // A few fit in the first-level cache.

  template <typename Visit>
  void run_share(Index share, Visit& visit) {
    [[maybe_unused]] const FlushSubnormals flush;
    std::fill(sums_[share].begin(), sums_[share].end(), 0.0);
    T* const scratch = scratch_[share].data();
    const Index size = step_ * width_;
    const Index end = rows_ * (share + 1) / threads_;
    for (Index first = rows_ * share / threads_; first < end; first += step_) {
      const Index rows = std::min(step_, end - first);
      visit(Tile<T>{first, rows, first * width_, rows * width_, scratch, scratch + size, sums_[share].data()});
    }
  }

  Index rows_, width_, step_, threads_;
  std::vector<kernels::Array<double>> sums_;
  std::vector<kernels::Array<T>> scratch_;
};

}  // namespace specbundle::sdp
