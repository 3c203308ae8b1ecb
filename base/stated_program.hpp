// A conic program as CBF and SeDuMi state it: optimise c'x + c0, with x in some cones and A x + b in others.
#pragma once

#include <algorithm>
#include <vector>

#include "specbundle/model.hpp"

namespace specbundle {

struct StatedCone {
  /// In CBF's sense: a rotated cone has 2 x0 x1 >= |rest|^2, an exponential one x0 >= x1 exp(x2 / x1), and a power one
  /// x0^exponent x1^(1 - exponent) >= |x2|.
  enum class Kind {
    free,
    zero,
    nonnegative,
    nonpositive,
    second_order,
    rotated,
    semidefinite,
    exponential,
    dual_exponential,
    power
  };

  /// A matrix has a place for each entry, column by column. Those of a variable are symmetric, and the symmetric part
  /// of rows counts.
  [[nodiscard]] Index places() const { return kind == Kind::semidefinite ? order * order : order; }

  Kind kind;
  Index order;
  double exponent = 0;
};

struct StatedProgram {
  /// Of the objective as a row, and of the constants as a column.
  static constexpr Index kOutside = -1;

  struct Term {
    Index row, col;
    double value;
  };

  Goal goal = Goal::minimise;
  std::vector<StatedCone> variables = {}, rows = {};
  /// Repeats add up.
  std::vector<Term> terms = {};
  /// As in ConicProgram.
  double relative_error = 0;
};

/// Where each cone starts, and then where the last one ends.
inline std::vector<Index> starts_of(const std::vector<StatedCone>& cones) {
  std::vector<Index> starts = {0};
  for (const StatedCone& cone : cones) starts.push_back(starts.back() + cone.places());
  return starts;
}

/// The cone that has this place.
inline Index cone_at(const std::vector<Index>& starts, Index place) {
  return std::ranges::upper_bound(starts, place) - starts.begin() - 1;
}

}  // namespace specbundle
