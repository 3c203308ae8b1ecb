#include "sdp/presolve/clique_tree.hpp"

#include <algorithm>
#include <numeric>

#include "base/dense.hpp"
#include "base/entries.hpp"
#include "base/fill_sample.hpp"
#include "base/work.hpp"

namespace specbundle::sdp {
namespace {

double triangle(double order) { return order * (order + 1) / 2; }

/// A clique during the elimination, in positions of the ordering.
struct TreeNode {
  std::vector<int> own, shared, children;
  double data_rows = 0;
  double child_overlaps = 0;

  [[nodiscard]] double overlap() const { return triangle(real(std::ssize(shared))); }
  /// With this much more of each. Children that share an entry are linked in a chain, so it counts once.
  [[nodiscard]] double work(CliqueCost cost, Index indices = 0, double rows = 0, double overlaps = 0) const {
    const double order = real(std::ssize(own) + std::ssize(shared) + indices);
    return cost(order, data_rows + rows + overlap() + std::min(child_overlaps + overlaps, triangle(order)));
  }
};

/// Empty if the factor would be too dense.
std::vector<int> elimination_order(Index order, std::span<const Entry> pattern) {
  const UpperMatrix matrix = upper_matrix(order, pattern);
  // A Cholesky factor that takes more has cliques of hundreds, whose overlaps no solver can afford.
  if (sample_exceeds(matrix, 0, kLittleFlops)) return {};
  const SparseCholesky analysis(matrix);
  return analysis.flops() > kLittleFlops ? std::vector<int>() : analysis.permutation();
}

void absorb_children(std::vector<TreeNode>& nodes, int index, CliqueCost cost) {
  TreeNode& node = nodes[index];
  std::vector<int> children = std::exchange(node.children, {});
  std::ranges::stable_sort(children, std::greater<>(), [&](int child) { return nodes[child].shared.size(); });
  for (const int number : children) {
    TreeNode& child = nodes[number];
    const double overlaps = child.child_overlaps - child.overlap();
    if (node.work(cost, std::ssize(child.own), child.data_rows, overlaps) > node.work(cost) + child.work(cost)) {
      node.children.push_back(number);
      continue;
    }
    node.data_rows += child.data_rows;
    node.child_overlaps += overlaps;
    node.own.insert(node.own.end(), child.own.begin(), child.own.end());
    node.children.insert(node.children.end(), child.children.begin(), child.children.end());
    child = {};
  }
}

}  // namespace

std::vector<Clique> clique_tree(Index order, std::span<const Entry> pattern, std::span<const Entry> row_entries,
                                CliqueCost cost) {
  const std::vector<int> index_at = elimination_order(order, pattern);
  if (index_at.empty()) {
    std::vector<Clique> whole = {{std::vector<int>(order), {}}};
    std::iota(whole[0].own.begin(), whole[0].own.end(), 0);
    return whole;
  }
  std::vector<int> position(order);
  for (int k = 0; k < order; ++k) position[index_at[k]] = k;
  std::vector<TreeNode> nodes(order);
  for (const Entry& entry : pattern) {
    const auto [low, high] = std::minmax(position[entry.row], position[entry.col]);
    if (low != high) nodes[low].shared.push_back(high);
  }
  for (const Entry& entry : row_entries) ++nodes[std::min(position[entry.row], position[entry.col])].data_rows;
  for (int k = 0; k < order; ++k) {
    TreeNode& node = nodes[k];
    std::ranges::sort(node.shared);
    node.shared.erase(std::unique(node.shared.begin(), node.shared.end()), node.shared.end());
    node.own = {k};
    absorb_children(nodes, k, cost);
    if (node.shared.empty()) continue;
    TreeNode& parent = nodes[node.shared[0]];
    parent.shared.insert(parent.shared.end(), node.shared.begin() + 1, node.shared.end());
    parent.children.push_back(k);
    parent.child_overlaps += node.overlap();
  }

  std::vector<Clique> cliques;
  std::vector<Index> parents(order, -1);
  for (Index k = order - 1; k >= 0; --k) {
    TreeNode& node = nodes[k];
    if (node.own.empty()) continue;
    for (const int child : node.children) parents[child] = std::ssize(cliques);
    for (auto* members : {&node.own, &node.shared}) {
      for (int& member : *members) member = index_at[member];
    }
    cliques.push_back({std::move(node.own), std::move(node.shared), parents[k]});
  }
  return cliques;
}

}  // namespace specbundle::sdp
