// A factor R whose blocks are each rotated to their principal axes, which reveals their ranks.
#pragma once

#include "sdp/presolve/reduced.hpp"

namespace specbundle::sdp {

class BlockFactor {
 public:
  Factor matrix;

  /// Projects out the null spaces, rotates, and keeps at most `max_columns`, without changing the matrix's width.
  void align(const Reduced& problem, Index max_columns = std::numeric_limits<Index>::max());

  /// The squared lengths of the block's columns, largest first, as of the last align().
  [[nodiscard]] const Vector& weights(Index block) const { return weights_[block]; }
  /// How many of them exceed `floor`.
  [[nodiscard]] Index rank(Index block, double floor) const { return (weights_[block].array() > floor).count(); }
  /// The most that any block has above this share of its own heaviest, and at least 1.
  [[nodiscard]] Index largest_rank(double share) const;
  /// The block's first columns, normalised.
  [[nodiscard]] Factor basis(const Reduced& problem, Index block, Index columns) const;

  /// Adds zero columns or removes the last ones.
  void resize(Index columns);

 private:
  std::vector<Vector> weights_;
};

}  // namespace specbundle::sdp
