#include "base/fill_sample.hpp"

#include <algorithm>
#include <cmath>

#include "base/adjacency.hpp"

namespace specbundle {
namespace {

/// The start of a breadth-first search, which has more edges within it than a random sample.
struct Ball {
  std::vector<int> vertices;
  Index widest_frontier = 0;
};

Ball grow_ball(const UpperMatrix& matrix, int order, Index count) {
  const Adjacency neighbours(matrix, order);
  Ball ball;
  std::vector<int>& queue = ball.vertices;
  std::vector<bool> seen(order);
  const auto reach = [&](Index vertex) {
    if (!seen[vertex]) queue.push_back(static_cast<int>(vertex));
    seen[vertex] = true;
  };
  for (Index next = 0, root = 0; std::ssize(queue) < count; ++next) {
    while (next == std::ssize(queue)) reach(root++);
    std::ranges::for_each(neighbours[queue[next]], reach);
    ball.widest_frontier = std::max(ball.widest_frontier, std::ssize(queue) - next);
  }
  return ball;
}

UpperMatrix principal_pattern(const UpperMatrix& matrix, std::vector<int> indices) {
  std::ranges::sort(indices);
  std::vector<int> place(matrix.order(), -1);
  UpperMatrix part;
  for (const int col : indices) {
    place[col] = static_cast<int>(part.order());
    for (auto k = matrix.starts[col]; k < matrix.starts[col + 1]; ++k) {
      if (place[matrix.rows[k]] >= 0) part.rows.push_back(place[matrix.rows[k]]);
    }
    part.starts.push_back(std::ssize(part.rows));
  }
  part.values.resize(part.rows.size());
  return part;
}

}  // namespace

bool sample_exceeds(const UpperMatrix& matrix, Index border, double max_flops) {
  const auto order = static_cast<int>(matrix.order() - border);
  const Index largest = order / 4;
  const auto may_exceed = [&](Index size) { return std::pow(static_cast<double>(size), 3) / 3 > max_flops; };
  if (!may_exceed(largest)) return false;
  const Ball ball = grow_ball(matrix, order, largest);
  if (!may_exceed(ball.widest_frontier)) return false;  // With separators so small, the ordering is quick.
  const std::vector<int>& vertices = ball.vertices;
  for (Index size = std::max<Index>(largest / 4, 1); size <= largest; size *= 2) {
    if (may_exceed(size) &&
        SparseCholesky(principal_pattern(matrix, {vertices.begin(), vertices.begin() + size})).flops() > max_flops)
      return true;
  }
  return false;
}

}  // namespace specbundle
