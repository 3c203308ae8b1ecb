// Sparse Gaussian elimination of a system's free variables. It turns  x = S(i,j), S psd  back into a matrix variable.
#pragma once

#include "modelling/system.hpp"

namespace specbundle::modelling {

/// A free variable with its row as it was when it left, and the multiple of that which each other row gained.
struct Pivot {
  int variable = 0;
  Index row = 0;
  Rounded coefficient;
  std::vector<Term> rest = {};
  std::vector<std::pair<Index, Rounded>> multiples = {};
};

class Elimination {
 public:
  /// Each pivot's right-hand side and cost, as they were when it left.
  using Taken = std::vector<std::pair<double, double>>;

  explicit Elimination(System system);

  /// The pivots' rows are empty, and all rows keep their places. Inequalities that served as pivots have slacks, in a
  /// new variable, unless they can be taken as tight. The terms are sorted, with one for each unknown.
  [[nodiscard]] const System& system() const { return system_; }
  /// Makes them those of system().
  Taken substitute_forward(Sides& sides) const;
  /// Completes the free variables and the rows' multipliers.
  void substitute_back(const Taken& taken, SystemResult& result) const;

 private:
  System system_;
  std::vector<Pivot> pivots_;
};

}  // namespace specbundle::modelling
