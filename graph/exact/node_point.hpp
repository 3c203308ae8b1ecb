// A primal and dual point of a node's relaxation, in single precision. No bound depends on its accuracy.
#pragma once

#include <string_view>

#include "base/dense.hpp"
#include "base/kernels.hpp"
#include "graph/exact/inequality.hpp"
#include "graph/exact/node.hpp"

namespace specbundle::graph {

using FloatArray = kernels::Array<float>;

struct NodePoint {
  /// Without inequalities. The width suits a piece of this order.
  static NodePoint random(int order, Random& random);
  /// Throws std::invalid_argument unless the bytes are those of a point of this order.
  static NodePoint unpack(std::string_view bytes, int order);

  /// About a byte for each number.
  [[nodiscard]] std::string pack() const;
  void apply(Merge merge);
  void normalise_row(int row);
  [[nodiscard]] Factor factor() const;

  int order = 0;
  /// 16, 24, 32 or 48.
  int width = 0;
  /// R by rows, each of length 1.
  FloatArray rows = {};
  /// Sorted by key.
  std::vector<Inequality> inequalities = {};
};

}  // namespace specbundle::graph
