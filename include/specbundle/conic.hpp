// The form in which modelling languages hand over a problem, and the natural one for linear matrix inequalities:
//
//   min x'Px / 2 + c'x + constant  subject to  b - A x in K,  x free
//
// K is a product of cones. The dual is  max constant - x'Px / 2 - b'z  subject to  P x + A'z + c = 0,  z in the
// dual cone.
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
  /// The number of cones (x, y, z) with y exp(x / y) <= z and y > 0, and their limits.
  Index exponential = 0;
  /// The exponent a, between 0 and 1, of each cone (x, y, z) with |z| <= x^a y^(1 - a).
  std::vector<double> power = {};

  /// The objective gains value * x[row] * x[col] for each. Their sum must be convex, and only a strictly convex one on
  /// the elements that it names, or a sum of their squares, allows a bound.
  std::vector<Entry> quadratic = {};
  /// For data that were read from decimals: each number of A, b, c and the constant may be off by this share of its
  /// size, unless it is whole and below 2^53.
  double relative_error = 0;
};

/// What is solved. The first two forms are a Model, so they take only linear, second-order and semidefinite cones, and
/// no products of two elements. They can use a matrix's low rank and sparsity.
enum class ConicForm {
  automatic,  ///< By estimated work, and then the others if one stalls.
  primal,     ///< The cones' elements become the variables, and x is eliminated as far as that keeps the rows sparse.
  dual,       ///< A row for each element of x. It proves ConicResult::attained.
  native,     ///< The program as it is, by an interior-point or a splitting method. Options::model may name one.
};

/// `values` is x, `dual` is z, and `bound` is a lower bound. Some feasible x has at most the objective `attained`. With
/// Status::primal_infeasible, z is a ray with b'z = -1. With Status::dual_infeasible, x is one with c'x = -1, which
/// does not say that any x is feasible. Otherwise the objectives and the errors are measured on the program, with this
/// x and z.
struct ConicResult : ModelResult {
  ConicForm form = ConicForm::primal;
  /// Of the model that was left after elimination.
  Index rows = 0;
};

/// `start` is that of an earlier result. It is passed over unless it fits. Options::trace_bound speaks of the
/// semidefinite matrices of b - A x together, and serves where the primal form has no other variables.
SPECBUNDLE_API ConicResult solve_conic(const ConicProgram& program, const Options& options = {},
                                       ConicForm form = ConicForm::automatic, Point start = {});

/// Writes a file in the Conic Benchmark Format. It refuses an Operator.
SPECBUNDLE_API void write_cbf(const std::string& path, const Model& model);
/// The same, for a program without quadratic terms. With Goal::maximise, the file maximises minus its objective.
SPECBUNDLE_API void write_cbf(const std::string& path, const ConicProgram& program, Goal goal = Goal::minimise);

}  // namespace specbundle
