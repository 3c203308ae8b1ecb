// From a node's point to a proved bound. This file guesses y, and proof/ decides. What it must get right is the problem
// that it hands over: the node's exact objective, a unit diagonal, and rows that every cut of the node satisfies.
#pragma once

#include "graph/exact/node_point.hpp"
#include "graph/exact/subproblem.hpp"

namespace specbundle::graph {

class NodeProver {
 public:
  /// Keeps a reference to `subproblem`. `scale` is the unit of the point's multipliers.
  NodeProver(const Subproblem& subproblem, double scale, const NodePoint& point, const Vector& balance_multiplier);

  /// It aims just below `threshold`.
  proof::Bound bound_below(double threshold);
  /// About the least that the point's multipliers allow. Nothing if that is not below `known`.
  proof::Bound best_bound(double known);

 private:
  [[nodiscard]] double shift_for(double bound) const;
  [[nodiscard]] bool seems_definite(double shift) const;
  [[nodiscard]] proof::Bound prove(double shift) const;

  const Subproblem& subproblem_;
  /// The inequalities add up to  <sum_, X> >= count_  with whole weights, and that row has the multiplier -grain_.
  Matrix sum_;
  double count_ = 0;
  double grain_;
  double balance_weight_;
  Vector diagonal_;  // y
  Matrix slack_;     // Z
};

}  // namespace specbundle::graph
