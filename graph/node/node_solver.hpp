// Bounds a node by its semidefinite relaxation, for as long as that promises more than branching.
#pragma once

#include "graph/node/node_prover.hpp"

namespace specbundle::graph {

/// What differs between the kinds of problem.
struct NodeHooks {
  /// Looks for solutions near R, and offers them.
  std::function<void(const Factor&)> round;
  /// Adds violated inequalities and rows to the point.
  std::function<void(NodePoint&)> separate;
};

class NodeSolver {
 public:
  /// Keeps references. `scale` is the typical length of a row of C, and the same for all nodes of a piece.
  NodeSolver(const NodeSdp& sdp, double scale, const search::Pruning& pruning, search::Visit& visit, NodeHooks hooks);

  /// Lowers the node's bound until it prunes, or until branching promises more. An empty point is made at random.
  /// Returns whether the node is to branch.
  bool tighten(search::Node& node, NodePoint& point);
  /// After that: the ties that every solution that is still wanted keeps. None with a certificate.
  search::Ties tie_by_reduced_costs();

  [[nodiscard]] const DenseSdp& matrices() const { return sdp_; }

 private:
  [[nodiscard]] double threshold() const { return pruning_.threshold(visit_.best.value); }
  void iterate(search::Node& node, NodePoint& point, bool is_cold);
  [[nodiscard]] bool is_tied(double bound) const;
  void break_ties(search::Node& node, const NodePoint& point);

  DenseSdp sdp_;
  double scale_;
  const search::Pruning& pruning_;
  search::Visit& visit_;
  NodeHooks hooks_;
  std::optional<NodeProver> prover_;  // the last
};

/// For a node of more than kLargestDense rows. Returns R, or nothing unless the node is to branch.
std::optional<Factor> tighten_large(search::Node& node, const NodeSdp& sdp, std::span<const NodeRow> rows,
                                    const search::Pruning& pruning, search::Visit& visit,
                                    const std::function<void(const Factor&)>& round);

/// The node's warm start in its own rows, of which it has `order`. Empty if it has none.
NodePoint start_of(const search::Node& node, int order, int parts = 2);

}  // namespace specbundle::graph
