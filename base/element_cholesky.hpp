// The Cholesky factor of a diagonal matrix plus dense elements, each on a few of the indices. The sum is never stored:
// an element is computed straight into the front that first needs it.
#pragma once

#include <algorithm>

#include "base/assembly_tree.hpp"

namespace specbundle {

/// Where one element goes. Its own indices count from 0.
struct ElementTarget {
  Matrix& front;
  const int* places;
  double diagonal_weight = 1;
  /// An entry may go to either triangle, and the owner adds them up. Writing then stays within one column.
  bool has_two_triangles = false;

  /// For each pair of indices only once.
  void add(Index i, Index j, double value) const {
    front(std::max(places[i], places[j]), std::min(places[i], places[j])) += i == j ? diagonal_weight * value : value;
  }

  /// For all i up to j.
  void add_column(Index j, const double* values, Index stride) const {
    double* const column = &front(0, places[j]);
    const Index direct = has_two_triangles ? j : 0;
    for (Index i = 0; i < direct; ++i) column[places[i]] += values[i * stride];
    for (Index i = direct; i <= j; ++i) add(i, j, values[i * stride]);
  }
};

/// Adds the element of this number. It may be called on several threads at once.
using ElementWriter = std::function<void(Index element, const ElementTarget&)>;

class ElementCholesky {
 public:
  /// Each element is given by its indices.
  ElementCholesky(Index order, std::vector<std::vector<int>> elements);

  /// With all of the sum's diagonal multiplied by 1 + `ridge`. False if that is not positive definite.
  bool factor(const Vector& diagonal, const ElementWriter& write, double ridge);
  [[nodiscard]] Vector solve(const Vector& rhs) const;

 private:
  AssemblyTree tree_;
  std::vector<std::vector<int>> element_places_;
  std::vector<std::vector<Index>> elements_of_node_;
  std::vector<Eigen::VectorXi> update_places_;
  std::vector<Matrix> panels_;  // each node's columns of L
};

}  // namespace specbundle
