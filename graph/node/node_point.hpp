// A primal and dual point of a node's relaxation, in single precision. No bound depends on its accuracy.
#pragma once

#include <string_view>

#include "base/dense.hpp"
#include "graph/node/inequality.hpp"
#include "graph/node/panel.hpp"

namespace specbundle::graph {

struct NodePoint {
  /// Without inequalities. The width suits a piece of this order.
  static NodePoint random(int order, Random& random);
  /// Throws std::invalid_argument unless the bytes are those of a point of this order.
  static NodePoint unpack(std::string_view bytes, int order);

  /// About a byte for each number.
  [[nodiscard]] std::string pack() const;
  /// The rows lose their entries, which their maker must renew.
  void apply(const Contraction& contraction);
  /// Adds those that it lacks.
  void add_equations(std::span<const Equation> equations);
  /// Drops the rows and inequalities that have no multiplier.
  void drop_idle();
  [[nodiscard]] int order() const { return axes.cols(); }
  [[nodiscard]] Factor factor() const;

  /// R', with columns of length 1.
  Panel axes = {};
  /// Sorted by key.
  std::vector<Inequality> inequalities = {};
  std::vector<NodeRow> rows = {};
  /// The multipliers of the unit diagonal, for a FaceLagrangian.
  std::vector<float> diagonal = {};
};

/// R', with all axes but the first `fixed` turned to the principal ones, longest first. It has a few more than its
/// rank.
Matrix principal_axes(const Factor& factor, int fixed, Random& random);

}  // namespace specbundle::graph
