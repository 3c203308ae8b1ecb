// The problem that the bundle method sees: scaled, split into connected components, and with rows only of the forms
// <A_i,X> = b_i and <A_i,X> <= b_i. It remembers how to map points to and from the user's problem.
#pragma once

#include <map>
#include <span>
#include <vector>

#include "base/dense.hpp"
#include "specbundle/problem.hpp"

namespace specbundle::sdp {

/// A part of a row or of the objective that is never formed: weight v v', or weight times a user's operator.
struct ImplicitTerm {
  static constexpr Index kObjective = -1;

  Index row;
  Index first;
  Index size;
  double weight;
  Vector vector;  ///< of length 1
  const Operator* op = nullptr;

  /// The term times `in`, which has `size` rows.
  [[nodiscard]] Factor times(const Eigen::Ref<const Factor>& in) const;
  [[nodiscard]] double norm_bound() const;
};

/// Sparse symmetric matrices, one after another. Each has row <= col and no place twice.
struct MatrixList {
  std::vector<Index> starts = {0};
  std::vector<Entry> entries;

  [[nodiscard]] Index size() const { return std::ssize(starts) - 1; }
  std::span<const Entry> operator[](Index k) const {
    return {entries.begin() + starts[k], entries.begin() + starts[k + 1]};
  }
};

struct Trace {
  /// a: every feasible X has at most this trace. Without `direction` it is a guess or the user's word.
  double value = 1;
  /// Every feasible X has exactly this trace.
  bool fixed = false;
  /// eta, with A*eta >= I and b'eta = a: moving y along it makes Z psd. Empty if none is known.
  Vector direction;

  [[nodiscard]] bool derived() const { return direction.size() > 0; }
  /// The part of an eigenvalue that the dual function counts.
  [[nodiscard]] double counted(double eigenvalue) const { return fixed ? eigenvalue : std::max(eigenvalue, 0.0); }
};

/// What psd rows with right-hand side 0 say of a block: X has these columns in its null space.
struct NullSpace {
  Factor basis;
  /// The smallest eigenvalue, on that span, of the sum of those rows in the user's scale.
  double strength = 0;
};

/// A scalar of the user's X that only turned a row into an inequality.
struct Slack {
  Index index;
  Index row;
  double coefficient;
};

struct Reduced {
  std::vector<Index> block_starts = {0};
  std::vector<Entry> objective;
  MatrixList rows;
  std::vector<ImplicitTerm> terms;
  Vector rhs;
  /// For y: 0 on inequality rows, else minus infinity.
  Vector lower_bounds;
  Trace trace;
  /// If not 0, it is the order, and row i is X(i,i) = b_i or X(i,i) <= b_i with b_i > 0.
  Index unit_rows = 0;
  /// The rows are X(i,i) = b_i, in order, and no others. With a null space they are not counted as unit rows.
  bool fixes_only_diagonal = false;
  std::map<Index, NullSpace> null_spaces;

  std::vector<Index> user_index;
  std::vector<Index> user_row;
  Vector row_scale;            ///< A row is this times the user's.
  double objective_scale = 1;  ///< The user's C is this times ours,
  double primal_scale = 1;     ///< and the user's X is this times ours.
  Vector index_scale;          ///< If not empty, each row of the user's R has this further factor.
  std::vector<Slack> slacks;
  /// The user's rows behind `null_spaces`, each with the sign that makes it psd.
  std::vector<std::pair<Index, double>> null_rows;
  /// If not empty, multipliers of the user's rows that may prove them inconsistent.
  Vector contradiction;

  [[nodiscard]] Index order() const { return block_starts.back(); }
  [[nodiscard]] Index blocks() const { return std::ssize(block_starts) - 1; }
  [[nodiscard]] Index block_order(Index block) const { return block_starts[block + 1] - block_starts[block]; }
  [[nodiscard]] Index block_of(Index index) const;
  [[nodiscard]] bool is_inequality(Index row) const { return lower_bounds[row] == 0; }
  /// The user's objective value is this times ours.
  [[nodiscard]] double value_scale() const { return objective_scale * primal_scale; }

  /// Keeps these rows, in this order.
  void select_rows(const std::vector<Index>& kept);
};

struct PresolveSettings {
  /// Rows from this one on are cuts, which come and go: nothing is deduced from them.
  Index permanent_rows = 0;
  /// Keep the user's indices and blocks, because cuts may later link any two indices of a block.
  bool expect_cuts = false;
  /// Replace psd rows with right-hand side 0 by their null space, where the trace allows it.
  bool use_null_spaces = true;
  /// Rescale X where the rows only fix its diagonal. It helps a search on the factor, and slows the classical model.
  bool balance = false;
};

/// The result points into `problem`'s operators.
Reduced reduce(const Problem& problem, const PresolveSettings& settings);

}  // namespace specbundle::sdp
