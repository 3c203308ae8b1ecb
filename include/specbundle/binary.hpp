// Binary quadratic programs with linear and quadratic rows, and the graph problems that are such programs.
//
// Options mean what they do for the searches of exact.hpp. Every bound is proved, and so is infeasibility.
#pragma once

#include "specbundle/exact.hpp"

namespace specbundle {

/// lower <= the sum of value * x[row] * x[col] over the terms <= upper. So a term with row == col is linear. One whose
/// indices are both -1 is a constant.
///
/// Rows hold in exact arithmetic. A number that is not whole stands for the shortest decimal that reads back as it, so
/// 0.1 + 0.2 <= 0.3 holds. Together, the numbers of one row must not span more than 33 digits.
struct BinaryRow {
  std::vector<Entry> terms = {};
  double lower = -kInfinity;
  double upper = kInfinity;
};

/// The best objective over the vectors of zeros and ones that meet the rows.
struct BinaryProgram {
  /// It also has the number of variables.
  Qubo objective;
  std::vector<BinaryRow> rows = {};
  bool maximise = false;
};

/// The relaxation's point at a node of the search. Read its figures as chances.
class NodeView {
 public:
  virtual ~NodeView() = default;

  /// Stands for x[first] * x[second], and so for x[first] where the two are one. It can leave [0, 1] a little.
  [[nodiscard]] virtual double product(int first, int second) const = 0;
  /// Whether all solutions of the node agree on this variable.
  [[nodiscard]] virtual bool is_fixed(int variable) const = 0;
};

/// One child gets x[first] = 0 and the other x[first] = 1. With a second variable, the two are equal in one child and
/// differ in the other.
struct BinaryBranch {
  int first = 0;
  std::optional<int> second = {};
};

/// What you know of your problem. Each may be empty. With several threads, they are called from all of them at once.
/// Their exceptions pass through the search.
struct Guidance {
  /// Rows that the point may violate. The bound relies on them: every feasible solution must meet them.
  std::function<std::vector<BinaryRow>(const NodeView&)> cuts = {};
  /// A solution, or nothing. One that breaks a row is ignored.
  std::function<std::optional<std::vector<int>>(const NodeView&)> heuristic = {};
  /// Nothing, or a choice that the node has already settled, leaves it to the solver.
  std::function<std::optional<BinaryBranch>(const NodeView&)> branch = {};
};

/// Values, bounds and the cutoff are in the objective's own signs, with its constant.
SPECBUNDLE_API SearchResult bqp(const BinaryProgram& program, const Options& options = {},
                                const DiscreteOptions& how = {}, const Guidance& guidance = {});

/// A weight for each vertex, or none if all are 1.
struct VertexWeights {
  std::vector<double> values = {};
  /// Each may be off by this share of its size, as in Graph.
  double relative_error = 0;
};

/// The heaviest set of vertices without an edge among them. The edges' weights are ignored.
SPECBUNDLE_API SearchResult stable_set(const Graph& graph, const Options& options = {}, const DiscreteOptions& how = {},
                                       const VertexWeights& weights = {});
/// The heaviest set of vertices with all edges among them.
SPECBUNDLE_API SearchResult clique(const Graph& graph, const Options& options = {}, const DiscreteOptions& how = {},
                                   const VertexWeights& weights = {});
/// The `size` vertices with the most weight on the edges among them.
SPECBUNDLE_API SearchResult cluster(const Graph& graph, int size, const Options& options = {},
                                    const DiscreteOptions& how = {});

}  // namespace specbundle
