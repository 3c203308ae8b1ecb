// The state of a run after a step, and the measures of it that steer the run. It only reads.
#pragma once

#include "sdp/engine/engine.hpp"

namespace specbundle::sdp {

/// The errors of the engine's X with the best y, each as a multiple of the tolerance.
struct Distance {
  double primal;
  double gap;
  /// Of the gap, by the infeasibility of X and y. It can close the gap by luck.
  double bias;
  double dual;

  [[nodiscard]] double largest() const { return std::max({primal, gap, bias, dual}); }
};

struct Iterate {
  const Formulation& formulation;
  const Engine& engine;
  const DualPoint& latest;
  const DualPoint& best;

  [[nodiscard]] double allowed_gap() const { return formulation.allowed_gap(engine.image().objective); }
  [[nodiscard]] Distance distance() const;
  /// `before`, with the errors of this iterate.
  [[nodiscard]] Standing standing(Standing before) const;
};

}  // namespace specbundle::sdp
