// From a node's point to a proved bound. This file guesses y, and proof/ decides. What it must get right is the
// objective that it hands over: the node's own, plus multiples of rows that every solution of the node satisfies.
#pragma once

#include "graph/node/node_point.hpp"
#include "search/relaxation.hpp"

namespace specbundle::graph {

class NodeProver {
 public:
  /// Keeps a reference to `sdp`. `scale` is the unit of the point's multipliers, and `diagonal` is as in Lagrangian.
  NodeProver(const DenseSdp& sdp, double scale, const NodePoint& point, const Vector& diagonal);

  /// It aims just below `threshold`.
  proof::Bound bound_below(double threshold);
  /// About the least that the point's multipliers allow. Nothing if that is not below `known`.
  proof::Bound best_bound(double known);
  /// After best_bound(), for two parts: ties the pairs of rows for which the other relation has a proved bound below
  /// `threshold`. Returns the largest of those bounds.
  double tie_by_reduced_costs(double threshold, search::Ties& ties) const;
  /// The statement on the last bound that was proved. The point must be as it was.
  void state(const NodePoint& point, std::string& text) const;

 private:
  /// Adds `weight` times X(row, col) to the objective.
  void add(int row, int col, double weight);
  void add_multiples(const NodePoint& point);
  [[nodiscard]] double shift_for(double bound) const;
  [[nodiscard]] Matrix shifted(double shift) const;
  [[nodiscard]] bool seems_definite(double shift) const;

  const DenseSdp& sdp_;
  Matrix slack_, correction_;  // Z and H
  Rounded constant_;
  double scale_, proved_shift_ = 0;
  std::optional<double> best_shift_;
  // Of all that add() was given.
  double terms_ = 0, sizes_ = 0;
};

}  // namespace specbundle::graph
