// Rechecks an answer, whoever computed it.
#pragma once

#include <array>
#include <optional>

#include "proof/prover.hpp"

namespace specbundle::proof {

struct Candidate {
  Vector dual;
  /// X = factor factor' - negative negative'. Both are empty if X is not given.
  Factor factor = {};
  Factor negative = {};
  /// Z as its author gave it. Without it, Z is computed from y.
  std::optional<SymmetricMatrix> slack = {};
  /// If not empty, multipliers whose sum of rows is about I or more, along which a y that is not feasible may move.
  Vector direction = {};
};

/// Factors X from its entries.
void set_primal(const Problem& problem, const std::vector<Entry>& entries, Candidate& candidate);

struct Verification {
  std::optional<double> primal_objective;
  double dual_objective = 0;
  /// The six errors of the DIMACS challenge. Those that need X are empty without it.
  std::array<std::optional<double>, 6> dimacs;
  Bound bound;
  /// The bound is for y itself, and not for y moved until Z is psd.
  bool dual_is_feasible = false;
};

/// Uses the options' trace bound, proof, and failure probability. Their seed serves only the estimates.
Verification verify(Problem problem, const Candidate& candidate, const Options& options);

/// The sum then refers to the operators of `matrix`.
void add_multiple(double weight, const SymmetricMatrix& matrix, SymmetricMatrix& sum);
/// sum y_i A_i - objective_weight C
SymmetricMatrix slack_matrix(const Problem& problem, const Vector& dual, double objective_weight = 1);
/// As in Errors, from the lowest eigenvalue of that matrix.
double dual_error(const Problem& problem, const Vector& dual, Random& random);

}  // namespace specbundle::proof
