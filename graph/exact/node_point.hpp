// A primal and dual point of a node's relaxation, in single precision. No bound depends on its accuracy.
#pragma once

#include <string_view>

#include "base/dense.hpp"
#include "graph/exact/inequality.hpp"
#include "graph/exact/panel.hpp"
#include "graph/exact/piece.hpp"

namespace specbundle::graph {

struct NodePoint {
  /// Without inequalities. The width suits a piece of this order.
  static NodePoint random(int order, Random& random);
  /// Throws std::invalid_argument unless the bytes are those of a point of this order.
  static NodePoint unpack(std::string_view bytes, int order);

  /// About a byte for each number.
  [[nodiscard]] std::string pack() const;
  void apply(Merge merge);
  /// Drops the inequalities that have no multiplier.
  void drop_idle();
  /// Turns R to its principal axes, longest first, and sets the width to a little more than its rank. Returns the
  /// rotation.
  Matrix align(Random& random);
  [[nodiscard]] int order() const { return axes.cols(); }
  [[nodiscard]] Factor factor() const;

  /// R', with columns of length 1.
  Panel axes;
  /// Sorted by key.
  std::vector<Inequality> inequalities = {};
};

}  // namespace specbundle::graph
