// What a restriction of X must cost, from the Z of the problem without it (Helmberg, 2000).
//
// Let M = Z + s A*eta, for the direction eta that bounds the trace and any s > 0. Where a row fixes X(keep, keep), its
// multiplier can fall by the least x'Mx over the x that meet the restriction and have x(keep) = 1. That needs only
// three entries of M's inverse. These are guesses at a y, which a proof on the restricted problem must confirm.
#pragma once

#include "specbundle/solver.hpp"

namespace specbundle::sdp {

class ReducedCosts {
 public:
  struct Move {
    double shift = 0;  ///< s
    Index row = -1;
    double change = 0;  ///< of that row's multiplier
    double gain = 0;    ///< the fall of b'y
  };

  /// `point` has a y that leaves Z psd. The work is a few inverses of each block that a restriction touches.
  ReducedCosts(const Problem& problem, const Point& point, const std::vector<Restriction>& restrictions);

  [[nodiscard]] double gain(Index restriction) const { return moves_[restriction].gain; }
  /// A y for the problem without the restriction, which leaves Z psd with it.
  [[nodiscard]] Vector dual(Index restriction) const;

 private:
  Vector dual_;
  Vector direction_;
  std::vector<Move> moves_;
};

}  // namespace specbundle::sdp
