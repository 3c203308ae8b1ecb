// The rows' part of the augmented Lagrangian, on the entries of X. The slack of an inequality is half the excess of
// b'X b. Its pull is  multiplier - penalty * slack,  which only for an equation may be negative, and it adds
// pull^2 / (2 penalty). The same goes for a NodeRow.
#pragma once

#include "graph/node/node_point.hpp"

namespace specbundle::graph {

struct PenaltySums {
  double value = 0;
  /// Of each pull times its slack, and times the part of that slack that depends on X.
  double slacks = 0, pairs = 0;
};

class Penalties {
 public:
  /// Keeps a reference to the point, whose rows and inequalities must then stay. X has this stride.
  Penalties(NodePoint& point, int parts, float base, Index stride);

  /// Sets the pulls from the lower triangle of X. Subtracts each times its coefficients from that of `matrix`.
  PenaltySums apply(const Panel& x, std::vector<float>& pulls, Panel& matrix) const;
  /// Makes them the point's multipliers.
  void keep(std::span<const float> pulls);
  /// Their second derivative along an entry of X, as a mean over the entries.
  [[nodiscard]] float mean_stiffness() const;

  /// The squared distance of these pulls from the point's multipliers.
  [[nodiscard]] double squared_change(std::span<const float> pulls) const;

  /// Second derivatives: in one axis of R, and along each entry of X.
  struct Curvature {
    Matrix along, by_entry;
  };
  [[nodiscard]] Curvature curvature_at(const Vector& axis) const;

 private:
  struct Term {
    std::int32_t place;
    float value;
  };
  struct PackedRow {
    std::size_t end;
    float constant;
  };

  void apply_rows(const float* x, float* pulls, float* matrix, PenaltySums& sums) const;

  NodePoint& point_;
  float base_;
  std::vector<float> constants_;  // of the inequalities' slacks
  std::vector<PackedRow> rows_;
  std::vector<Term> terms_;
};

}  // namespace specbundle::graph
