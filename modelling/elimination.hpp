// Sparse Gaussian elimination of a system's free variables. It turns  x = S(i,j), S psd  back into a matrix variable.
#pragma once

#include "modelling/system.hpp"

namespace specbundle::modelling {

/// A free variable with its row, its cost and its other rows, as they were when it left.
struct Pivot {
  int variable = 0;
  Index row = 0;
  Rounded coefficient;
  Equation rest = {};
  double cost = 0;
  std::vector<std::pair<Index, double>> column = {};
};

/// The pivots' rows become empty, and all rows keep their places. Inequalities that serve as pivots get slacks, in a
/// new variable. The system comes out with sorted terms, and one for each unknown.
std::vector<Pivot> eliminate(System& system);

/// Completes the free variables and the rows' multipliers.
void substitute_back(const std::vector<Pivot>& pivots, SystemResult& result);

}  // namespace specbundle::modelling
