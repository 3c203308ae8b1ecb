// A problem as people state it: minimised or maximised, with a constant, over more cones than the semidefinite one.
#pragma once

#include <memory>
#include <string>
#include <vector>

#include "specbundle/solver.hpp"

namespace specbundle {

/// The bound of a Model is an upper or a lower one to match.
enum class Goal { maximise, minimise };

/// Where a Variable lies.
enum class Cone {
  semidefinite,        ///< A symmetric matrix that is psd,
  doubly_nonnegative,  ///< and also has no negative entry.
  hermitian,           ///< A complex matrix that is psd.
  nonnegative,         ///< A vector without a negative element.
  free,                ///< Any vector.
  second_order,        ///< A vector (t, x) with |x| <= t.
};

/// It takes the next `order` indices of X. The elements of a vector lie on the diagonal.
struct Variable {
  Cone cone = Cone::semidefinite;
  Index order = 0;
};

/// <matrix + i imaginary, X>, which is real.
struct Linear {
  /// In a Hermitian variable, its error bounds hold for the imaginary part too.
  SymmetricMatrix matrix = {};
  /// For Hermitian variables. An entry adds `value` at (row, col) and minus that at (col, row).
  std::vector<Entry> imaginary = {};
};

/// As Row, for a Model.
struct Constraint {
  Linear left;
  Sense sense = Sense::equal;
  double rhs = 0;
  double rhs_error = 0;
};

/// Variables in cones, linear rows, and an objective.
struct Model {
  std::vector<Variable> variables = {};
  Goal goal = Goal::maximise;
  Linear objective = {};
  double constant = 0;
  std::vector<Constraint> rows = {};
  /// The constant that is meant may be this far from `constant`. A bound allows for it.
  double constant_error = 0;
  /// As in Problem. A variable of Cone::free needs no such promise.
  bool opposites_are_exact = false;
};

SPECBUNDLE_API Model model_of(Problem problem);  ///< Each block becomes a variable.

/// The objectives and the bound are the model's own, with its constant: when it minimises, no feasible point lies below
/// `bound`. A row's `dual` is the rate at which the optimum moves with its right-hand side. The gap is that of these
/// objectives, and the primal error covers X >= 0.
struct ModelResult : Result {
  /// The diagonal of X, and so the elements of the vectors.
  Vector values = {};
  /// Empty without a Hermitian variable. With one, R is factor + i imaginary_factor, and X = R R*.
  Factor imaginary_factor = {};
  /// The multipliers of X(row, col) >= 0 in doubly nonnegative variables, for row < col. The others are zero.
  std::vector<Entry> entry_duals = {};
  /// From which a solve of a model of the same shape can start.
  Point start = {};
};

/// A Solver for a Model. Options::cutoff and the progress are in the model's own terms. Options::separator needs
/// variables that are all semidefinite, doubly nonnegative or nonnegative, and Options::trace_bound no free or
/// second-order one.
class SPECBUNDLE_API ModelSolver {
 public:
  explicit ModelSolver(Model model);  ///< Checks the model.
  ModelSolver(const ModelSolver& other);
  ModelSolver(ModelSolver&& other) noexcept;
  ModelSolver& operator=(const ModelSolver& other);
  ModelSolver& operator=(ModelSolver&& other) noexcept;
  ~ModelSolver();

  ModelResult solve(const Options& options = {});  ///< As in Solver.

  [[nodiscard]] const std::vector<Variable>& variables() const;  ///< With their present orders.
  /// The row's place in ModelResult::dual. The model's own rows have the handles 0, 1, 2 and so on.
  [[nodiscard]] Index position(RowHandle row) const;

  RowHandle add_row(Constraint row);              ///< As in Solver.
  void remove_row(RowHandle row);                 ///< As in Solver.
  void set_rhs(RowHandle row, double rhs);        ///< As in Solver.
  void set_objective(Linear objective);           ///< The goal and the constant stay.
  void set_goal(Goal goal, double constant = 0);  ///< Replaces the constant too.

  /// As in Solver, within a semidefinite variable, or with the sign 1 within a doubly nonnegative one.
  void merge(Index keep, Index drop, int sign);
  void fix(Index index, bool value, Index one = 0);  ///< As in Solver, within a variable of those two kinds.
  [[nodiscard]] std::vector<Place> places() const;   ///< As in Solver.
  /// As in Solver. They are bounds on the model's own objective.
  [[nodiscard]] std::vector<double> bounds_after(const std::vector<Restriction>& restrictions,
                                                 const Options& options = {}) const;

  /// Takes a ModelResult::start. Where all variables are semidefinite or nonnegative, that is its dual and factor.
  void warm_start(Point start);

  /// The Problem that is solved. Its optimum is the model's without the constant, and negated when the model minimises.
  /// It starts with the rows that second-order cones need. Those of X >= 0 join it as cuts.
  [[nodiscard]] const Problem& problem() const;
  /// That problem with a row for each entry of X >= 0, for write_sdpa().
  [[nodiscard]] Problem standard_form() const;
  /// The point, the objectives and the status of the last result, in terms of that form, for write_certificate().
  [[nodiscard]] Result standard_answer(const ModelResult& result) const;

 private:
  struct State;
  std::unique_ptr<State> state_;
};

SPECBUNDLE_API ModelResult solve_model(Model model, const Options& options = {});  ///< From a cold start.

/// Writes a sparse SDPA file, in which inequalities get slacks in a last block. It refuses a large Operator.
SPECBUNDLE_API void write_sdpa(const std::string& path, const Problem& problem);

}  // namespace specbundle
