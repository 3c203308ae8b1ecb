// The form in which modelling languages hand over a problem, and the natural one for linear matrix inequalities:
//
//   min c'x + constant  subject to  b - A x in K,  x free
//
// K is a product of cones. The dual is  max constant - b'z  subject to  A'z + c = 0,  z in the dual cone.
#pragma once

#include <vector>

#include "specbundle/model.hpp"

namespace specbundle {

/// c, A, b and the cones of K.
struct ConicProgram {
  Vector cost = {};
  double constant = 0;
  /// A, with one Entry for each nonzero. Entries at the same place add up.
  std::vector<Entry> matrix = {};
  Vector rhs = {};

  // The rows of A, in this order.

  Index equalities = 0;
  Index inequalities = 0;
  /// The size of each cone (t, x).
  std::vector<Index> second_order = {};
  /// The order of each matrix. Its rows are all its entries, column by column, and its symmetric part must be psd.
  std::vector<Index> semidefinite = {};
};

/// Which of the two programs becomes the Model that is solved.
enum class ConicForm {
  automatic,  ///< Primal, unless that is large and the dual has far fewer rows, or it stalls.
  primal,     ///< The cones' elements become the variables, and x is eliminated as far as that keeps the rows sparse.
  dual,       ///< A row for each element of x. It proves ConicResult::attained, and no bound.
};

/// `values` is x, `dual` is z, and `bound` is a lower bound. With Status::primal_infeasible, z is a ray with
/// b'z = -1. With Status::dual_infeasible, x is one with c'x = -1, which does not say that any x is feasible.
/// Otherwise the objectives and the errors are measured on the program, with this x and z.
struct ConicResult : ModelResult {
  ConicForm form = ConicForm::primal;
  /// Of the model that was left after elimination.
  Index rows = 0;
  /// Some feasible x has at most this objective.
  double attained = kInfinity;
  BoundKind attained_kind = BoundKind::none;
};

/// `start` is that of an earlier result. It is passed over unless it fits. Options::trace_bound speaks of the
/// semidefinite matrices of b - A x together, and serves where the primal form has no other variables.
SPECBUNDLE_API ConicResult solve_conic(const ConicProgram& program, const Options& options = {},
                                       ConicForm form = ConicForm::automatic, Point start = {});

}  // namespace specbundle
