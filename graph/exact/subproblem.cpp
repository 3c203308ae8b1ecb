#include "graph/exact/subproblem.hpp"

#include <bit>
#include <bitset>
#include <numeric>

namespace specbundle::graph {

Subproblem::Subproblem(const Piece& piece, std::span<const Merge> merges)
    : rows(piece.graph.vertices), signs(piece.graph.vertices, 1) {
  std::iota(rows.begin(), rows.end(), 0);
  for (const auto& [keep, drop, opposite] : merges) {
    for (std::size_t v = 0; v < rows.size(); ++v) {
      if (rows[v] == drop && opposite) signs[v] = -signs[v];
      rows[v] = rows[v] == drop ? keep : rows[v] - (rows[v] > drop ? 1 : 0);
    }
  }
  const Index size = std::ssize(rows) - std::ssize(merges);
  objective.setZero(size, size);
  for (const auto& [u, v, weight] : piece.graph.edges) {
    const double half = piece.sign() * weight / 2;
    const double entry = -half * signs[u] * signs[v] / 2;
    constant += half + (rows[u] == rows[v] ? 2 * entry : 0);
    if (rows[u] != rows[v]) objective(rows[v], rows[u]) = objective(rows[u], rows[v]) += entry;
  }
  if (!piece.balanced) return;
  balance.setZero(size);
  for (std::size_t v = 0; v < rows.size(); ++v) balance[rows[v]] += signs[v];
}

bool Subproblem::is_feasible() const {
  std::bitset<kLargestBranched + 1> sums = 1;
  std::size_t total = 0;
  for (const double share : balance) {
    const auto size = static_cast<std::size_t>(std::abs(share));
    sums |= sums << size;
    total += size;
  }
  return total % 2 == 0 && sums[total / 2];
}

// In the order of the Gray code, so that each step flips one entry. The last entry stays, as -x is the same cut.
search::Solution Subproblem::enumerate() const {
  Vector x = Vector::Ones(order());
  double weight = constant + objective.sum();
  double surplus = balance.sum();
  Vector best_x;
  search::Solution best;
  for (unsigned step = 1;; ++step) {
    if (surplus == 0 && weight > best.value) {
      best.value = weight;
      best_x = x;
    }
    const int flipped = std::countr_zero(step);
    if (flipped == order() - 1) break;
    x[flipped] = -x[flipped];
    weight += 4 * x[flipped] * objective.col(flipped).dot(x);
    if (balance.size() > 0) surplus += 2 * x[flipped] * balance[flipped];
  }
  for (std::size_t v = 0; v < rows.size(); ++v) best.sides.push_back(signs[v] * best_x[rows[v]] > 0 ? 0 : 1);
  return best;
}

Factor Subproblem::expand(const Factor& factor) const {
  Factor expanded(std::ssize(rows), factor.cols());
  for (Index v = 0; v < expanded.rows(); ++v) expanded.row(v) = signs[v] * factor.row(rows[v]);
  return expanded;
}

}  // namespace specbundle::graph
