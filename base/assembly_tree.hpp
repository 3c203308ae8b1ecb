// The order of work in a multifrontal Cholesky factorisation (Duff and Reid), on CHOLMOD's symbolic analysis.
//
// Each supernode has a dense front. It eliminates its own columns there, and passes an update of the rest to its
// parent.
#pragma once

#include <functional>
#include <span>

#include "base/sparse_cholesky.hpp"

namespace specbundle {

class AssemblyTree {
 public:
  explicit AssemblyTree(Supernodes supernodes);

  [[nodiscard]] int nodes() const { return static_cast<int>(nodes_.first_columns.size()) - 1; }
  /// The matrix's index for each of the factor's.
  [[nodiscard]] const std::vector<int>& permutation() const { return nodes_.permutation; }
  [[nodiscard]] int node_of(int column) const { return node_of_[column]; }
  [[nodiscard]] Index width(int node) const { return nodes_.first_columns[node + 1] - nodes_.first_columns[node]; }
  /// Sorted, so the node's own columns come first.
  [[nodiscard]] std::span<const int> rows(int node) const {
    return {nodes_.rows.begin() + nodes_.starts[node], nodes_.rows.begin() + nodes_.starts[node + 1]};
  }
  /// Where the rows of a child's update lie in the parent's front.
  [[nodiscard]] Eigen::VectorXi places_in_parent(int child, int parent) const;

  template <typename Visit>
  void for_each_child(int node, Visit visit) const {
    for (int child = first_child_[node]; child != kNoNode; child = next_sibling_[child]) visit(child);
  }
  /// Visits each node after its children. Separate branches go to separate threads.
  void climb(const std::function<void(int)>& visit) const;

 private:
  static constexpr int kNoNode = -1;

  Supernodes nodes_;
  std::vector<int> node_of_;
  std::vector<int> first_child_, next_sibling_;
  std::vector<double> branch_work_;  // of a node and all below it
  std::vector<int> branch_start_;    // its first node
  double work_ = 0;
};

/// Adds the lower triangle of `update` to `target`, which is the part of a front from row and column `offset` on.
void add_update(const Eigen::Ref<const Matrix>& update, const Eigen::VectorXi& places, Index offset, Matrix& target);

}  // namespace specbundle
