// The inequalities' part of the augmented Lagrangian, on the entries of X. The slack of one is (b'X b - 1) / 2, its pull
// is max(0, multiplier - penalty * slack), and it adds pull^2 / (2 penalty).
#pragma once

#include "graph/exact/inequality.hpp"
#include "graph/exact/panel.hpp"

namespace specbundle::graph {

class Penalties {
 public:
  struct Sums {
    double value = 0;
    /// Of each pull times its slack, and times the part of that slack that depends on X.
    double slacks = 0, pairs = 0;
  };

  /// Keeps a reference to the inequalities, which are sorted by size. `stride` is that of X.
  void set(std::span<const Inequality> inequalities, int stride);

  /// From the lower triangle of X.
  Sums pull(const Panel& x, std::vector<float>& pulls) const;
  /// Subtracts each pull times b b' from the lower triangle, but for the terms of single members.
  void spread(const std::vector<float>& pulls, Panel& matrix) const;

  struct Pair {
    std::int32_t place;
    float sign;
  };

 private:
  template <int Size = 3, typename Visit>
  void for_each_size(Visit visit, Index first = 0, Index first_pair = 0) const;

  std::span<const Inequality> inequalities_;
  std::vector<Pair> pairs_;
};

}  // namespace specbundle::graph
