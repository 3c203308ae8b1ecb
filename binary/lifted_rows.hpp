// A node's rows, as rows on X. With the signs z, a variable is (1 - z(0) z(i)) / 2.
//
//   A linear equality        is a null vector of X, which implies its products with all variables.
//   A conflict               is a triangle inequality that holds with equality. So is a row of three terms that
//                            leaves them two sums, as in a linear ordering.
//   A linear inequality      is taken as it is, times each variable and times its complement (Sherali and Adams,
//                            1990), and times its other side.
//   A quadratic row          is linear in X.
//
// The last two kinds enter only once a point violates them.
#pragma once

#include "binary/probing.hpp"
#include "graph/node/node_point.hpp"

namespace specbundle::binary {

class LiftedRows {
 public:
  /// Gives `sdp` its null vectors and its equations.
  LiftedRows(const Probed& probed, graph::NodeSdp& sdp);

  /// A further row, which the node's children do not inherit.
  void add(const WholeRow& row);
  /// Gives the point's rows their entries, and drops those that the node has no more.
  void renew(graph::NodePoint& point) const;
  /// Adds the most violated to the point.
  void separate(graph::NodePoint& point) const;
  /// The inequalities, without their products.
  [[nodiscard]] std::vector<graph::NodeRow> plain_rows() const;

 private:
  /// One side of a row. A linear one says  z(0) form'z >= 0.  Both are empty where it always holds.
  struct Side {
    graph::Form form = {};
    std::vector<Entry> entries = {};
  };

  /// Empty if there is no such row.
  [[nodiscard]] std::vector<Entry> entries_of(int source, int literal) const;

  std::vector<Side> sides_;  // the lower and the upper one of each row
};

}  // namespace specbundle::binary
