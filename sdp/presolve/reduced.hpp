// The problem that the engines see: scaled, split into connected components, and with rows only of the forms
// <A_i,X> = b_i and <A_i,X> <= b_i. It remembers how to map points to and from the user's problem.
#pragma once

#include <array>
#include <map>
#include <memory>
#include <span>
#include <utility>
#include <vector>

#include "base/dense.hpp"
#include "specbundle/result.hpp"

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
  /// <term, R R'>, for the whole of R.
  [[nodiscard]] double value_at(const Factor& factor) const;
  [[nodiscard]] double norm_bound() const;
  /// For the engines that hold dense blocks anyway.
  [[nodiscard]] std::vector<Entry> entries() const;
};

/// <matrix, R R'>
double value_at(std::span<const Entry> matrix, const Factor& factor);

/// Sparse symmetric matrices, one after another. Each has row <= col and no place twice.
struct MatrixList {
  std::vector<Index> starts = {0};
  std::vector<Entry> entries;

  [[nodiscard]] Index size() const { return std::ssize(starts) - 1; }
  std::span<const Entry> operator[](Index k) const {
    return {entries.begin() + starts[k], entries.begin() + starts[k + 1]};
  }
  void push_back(std::span<const Entry> matrix) {
    entries.insert(entries.end(), matrix.begin(), matrix.end());
    starts.push_back(std::ssize(entries));
  }
};

struct Trace {
  /// a: every feasible X has at most this trace. Without `direction` it is a guess.
  double value = 1;
  /// Every feasible X has exactly this trace.
  bool fixed = false;
  /// eta, with A*eta >= I and b'eta = a: moving y along it makes Z psd. Empty if none is known.
  Vector direction;

  [[nodiscard]] bool derived() const { return direction.size() > 0; }
  /// Raises a guess to `wanted`. Returns whether it changed.
  bool allow(double wanted) { return !derived() && std::exchange(value, std::max(value, wanted)) < wanted; }
  /// The part of an eigenvalue that the dual function counts.
  [[nodiscard]] double counted(double eigenvalue) const { return fixed ? eigenvalue : std::max(eigenvalue, 0.0); }
  /// The part that a move along `direction` takes away, at `value` times its size.
  [[nodiscard]] double absorbed(double eigenvalue) const { return derived() ? counted(eigenvalue) : 0; }
  /// The part that stays, as an error of y.
  [[nodiscard]] double left_over(double eigenvalue) const { return derived() ? 0 : std::max(eigenvalue, 0.0); }
};

/// The factor may have no columns. An empty dual stands for zeros.
struct ReducedPoint {
  Vector dual = {};
  Factor factor = {};
  /// The way back adds at least this to Z on each null space, at no cost to b'y.
  double null_weight = 0;
  /// The point is a direction, so the right-hand sides and the costs do not count.
  bool is_ray = false;
};

/// Carries points across one change of the problem. The user's objective values stay as they are.
class PointMap {
 public:
  virtual ~PointMap() = default;
  virtual void forward(ReducedPoint& point) const = 0;
  virtual void back(ReducedPoint& point) const = 0;
};

/// Divisors.
struct Scales {
  Vector rows;  ///< negative to turn a row round
  double objective = 1;
  double primal = 1;    ///< of X
  Vector indices = {};  ///< of the rows of R. Only for a problem without implicit terms.
};

struct Reduced {
  std::vector<Index> block_starts = {0};
  std::vector<Entry> objective;
  MatrixList rows;
  std::vector<ImplicitTerm> terms;
  Vector rhs;
  /// For y: 0 on inequality rows, else minus infinity.
  Vector lower_bounds;
  /// Rows from this one on are cuts, which come and go: nothing is deduced from them.
  Index permanent_rows = 0;
  /// The two indices whose difference stands for each.
  std::vector<std::array<int, 2>> free_variables;

  Trace trace;
  /// If not 0, it is the order, and row i is X(i,i) = b_i or X(i,i) <= b_i with b_i > 0.
  Index unit_rows = 0;
  /// The rows are X(i,i) = b_i, in order, and no others. With a null space they are not counted as unit rows.
  bool fixes_only_diagonal = false;
  /// For a block, orthonormal columns that X has in its null space.
  std::map<Index, Factor> null_spaces;
  /// This times I was added to C, apart from free variables. A y that nearly fits then leaves the user's Z definite.
  double perturbation = 0;
  /// If not empty, multipliers of the user's rows that may prove them inconsistent.
  Vector contradiction;
  /// A known trace promises a proof for every y, so none is derived where the user's Z may defeat that.
  bool may_derive_trace = true;
  /// Why no y leaves the user's Z definite, if that is known.
  const char* obstacle = nullptr;

  // The user's rows, C and X are about these times ours. They turn the user's tolerances into ours.
  Vector row_scale;
  double objective_scale = 1;
  double primal_scale = 1;
  /// A negative eigenvalue of the user's Z is at most this times objective_scale times ours.
  double slack_gain = 1;
  /// What the user's objective has beyond ours, in the user's units.
  double constant = 0;
  Index user_rows = 0;
  /// The changes so far, first to last.
  std::vector<std::unique_ptr<const PointMap>> trail;
  /// The reductions that made them.
  std::vector<Result::Step> steps;

  [[nodiscard]] Index order() const { return block_starts.back(); }
  [[nodiscard]] Index blocks() const { return std::ssize(block_starts) - 1; }
  [[nodiscard]] Index block_order(Index block) const { return block_starts[block + 1] - block_starts[block]; }
  [[nodiscard]] Index block_of(Index index) const;
  [[nodiscard]] Factor null_space(Index block) const;
  [[nodiscard]] bool is_inequality(Index row) const { return lower_bounds[row] == 0; }
  [[nodiscard]] bool has_only_unit_rows() const { return unit_rows == rows.size() || fixes_only_diagonal; }
  [[nodiscard]] std::vector<bool> rows_with_terms() const;
  /// How many ends of entries each index has. One under an implicit term gets an odd number.
  [[nodiscard]] std::vector<int> uses() const;
  /// Appends the places of the entries, numbered within their block, to the blocks that `patterns` has.
  void add_places(std::span<const Entry> entries, std::map<Index, std::vector<Entry>>& patterns) const;
  /// A difference of the user's objective values is this times ours.
  [[nodiscard]] double value_scale() const { return objective_scale * primal_scale; }
  [[nodiscard]] double user_value(double own) const { return value_scale() * own + constant; }
  [[nodiscard]] double own_value(double user) const { return (user - constant) / value_scale(); }

  [[nodiscard]] ReducedPoint to_user(ReducedPoint point) const;
  [[nodiscard]] ReducedPoint from_user(ReducedPoint point) const;

  // The two changes that most reductions are made of. Each adds its own map to the trail.

  /// Keeps these rows, in this order, with the cuts last. The others get the multiplier 0.
  void select_rows(std::vector<Index> kept);
  void rescale(Scales scales);

  /// Takes out every entry that has one of these indices. The indices themselves go when the blocks are split.
  void erase_indices(const std::vector<bool>& is_erased);
  /// Sets `contradiction`, from multipliers of the present rows.
  void contradict(Vector ray) { contradiction = to_user({.dual = std::move(ray), .is_ray = true}).dual; }
  /// Sets `perturbation`.
  void perturb_objective(double amount);
};

}  // namespace specbundle::sdp
