// A bound on a linear program over a box, from any multipliers (Neumaier and Shcherbina, 2004). What the multipliers
// leave of each cost is paid for at the worse end of its variable's range.
#pragma once

#include <span>

#include "proof/unit_diagonal.hpp"

namespace specbundle::proof {

/// The sum of the coefficients times their variables is at most `rhs`.
struct LinearRow {
  std::vector<Coefficient> coefficients;
  double rhs = 0;
};

/// max costs'x over the rows, with each variable between its `lower` and its `upper`, which are 0 or 1.
struct UnitProgram {
  std::vector<double> costs, lower, upper;
  std::vector<LinearRow> rows = {};
};

struct LinearProof {
  Bound bound;
  /// A free variable at its less profitable end lowers the bound by at least the size of this. That end is 0 where
  /// it is positive.
  std::vector<double> reduced_costs;
};

/// Negative multipliers count as 0.
LinearProof prove_linear(const UnitProgram& program, std::span<const double> multipliers);

}  // namespace specbundle::proof
