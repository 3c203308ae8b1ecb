#include "base/dissection.hpp"

#include <algorithm>
#include <functional>
#include <utility>

#include "base/adjacency.hpp"
#include "base/dense.hpp"

namespace specbundle {
namespace {

// Each split halves the work that is left in the pieces, so after this many it hardly counts.
constexpr int kDepth = 5;

class Dissection {
 public:
  Dissection(const UpperMatrix& pattern, Index order) : neighbours_(pattern, order), waiting_(order), ranks_(order) {}

  void split(std::vector<int> piece, int rank) {
    if (rank == 0 || piece.empty()) return;
    search(piece);
    std::ranges::reverse(piece);  // From the farthest vertex the levels are many, and so narrow.
    const std::vector<Index> starts = search(piece);
    const auto cost = [&](std::size_t level) {
      const Index smaller = std::min(starts[level], std::ssize(piece) - starts[level + 1]);
      return real(starts[level + 1] - starts[level] + 1) / real(smaller);
    };
    std::size_t best = 0;
    for (std::size_t level = 1; level + 1 < starts.size(); ++level) best = cost(level) < cost(best) ? level : best;
    if (best == 0) return;

    std::vector<int> after(piece.begin() + starts[best + 1], piece.end());
    // A vertex of the level separates nothing unless it has a neighbour beyond.
    set_waiting(after, true);
    const auto separates = [&](int vertex) {
      return std::ranges::any_of(neighbours_[vertex], [&](int other) { return waiting_[other] != 0; });
    };
    piece.resize(starts[best + 1]);
    const auto separator = std::stable_partition(piece.begin() + starts[best], piece.end(), std::not_fn(separates));
    std::for_each(separator, piece.end(), [&](int vertex) { ranks_[vertex] = rank; });
    piece.erase(separator, piece.end());
    set_waiting(after, false);
    split(std::move(piece), rank - 1);
    split(std::move(after), rank - 1);
  }

  std::vector<std::int64_t> take_ranks() { return std::move(ranks_); }

 private:
  void set_waiting(const std::vector<int>& vertices, bool waits) {
    for (const int vertex : vertices) waiting_[vertex] = waits ? 1 : 0;
  }

  /// Sorts the piece by the distance from its first vertex, component by component. Returns where each level starts,
  /// and the size.
  std::vector<Index> search(std::vector<int>& piece) {
    set_waiting(piece, true);
    std::vector<int> queue;
    queue.reserve(piece.size());
    const auto reach = [&](int vertex) {
      if (std::exchange(waiting_[vertex], 0) != 0) queue.push_back(vertex);
    };
    std::vector<Index> starts = {0};
    for (auto root = piece.begin(); starts.back() < std::ssize(piece);) {
      while (starts.back() == std::ssize(queue)) reach(*root++);
      const Index first = starts.back();
      starts.push_back(std::ssize(queue));
      for (Index k = first; k < starts.back(); ++k) std::ranges::for_each(neighbours_[queue[k]], reach);
    }
    piece = std::move(queue);
    return starts;
  }

  Adjacency neighbours_;
  std::vector<char> waiting_;
  std::vector<std::int64_t> ranks_;
};

}  // namespace

std::vector<std::int64_t> dissection_ranks(const UpperMatrix& pattern, Index order) {
  std::vector<int> all(order);
  std::iota(all.begin(), all.end(), 0);
  Dissection dissection(pattern, order);
  dissection.split(std::move(all), kDepth);
  return dissection.take_ranks();
}

}  // namespace specbundle
