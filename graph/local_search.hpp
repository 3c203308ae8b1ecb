// Fiduccia and Mattheyses' local search between two parts: move each vertex at most once, always the best one even if
// it loses, and keep the best prefix of the moves.
#pragma once

#include <array>

#include "graph/adjacency.hpp"

namespace specbundle::graph {

/// What a balanced pass aims at. The default keeps the sizes of the parts.
struct Balance {
  /// For each vertex. Empty if all are 1.
  std::span<const int> sizes = {};
  /// By how much the second part is too large.
  Index surplus = 0;
  /// A surplus of this size does no harm.
  Index slack = 0;
};

class LocalSearch {
 public:
  /// `balanced` minimises the cut, once the Balance is met. Otherwise it maximises.
  LocalSearch(const Adjacency& graph, bool balanced);

  /// One pass over `members`, which are all the vertices of the two parts. Returns whether anything improved.
  bool pass(std::span<const int> members, std::array<int, 2> parts, std::vector<int>& part, Balance balance = {});

  /// The arcs looked at so far.
  [[nodiscard]] double work() const { return work_; }

 private:
  static constexpr int kLocked = -1;

  void fill_heaps(std::span<const int> members, std::array<int, 2> parts, const std::vector<int>& part);
  void sift(std::vector<int>& heap, int place);
  int take_best(int side);

  const Adjacency& graph_;
  bool balanced_;
  std::vector<double> gain_;
  std::vector<int> place_;  // in its heap
  std::array<std::vector<int>, 2> heaps_;
  std::vector<int> moves_;
  double noise_ = 0;
  double work_ = 0;
};

}  // namespace specbundle::graph
