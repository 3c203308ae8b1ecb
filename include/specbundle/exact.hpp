// Branch and bound for cuts and for quadratic binary programs. Those with rows are in binary.hpp.
//
// Of Options, a search uses the time limit, the threads, the seed, the cutoff, `cancel` and `checkpoint_seconds`.
// `iteration_limit` limits the nodes. `tolerance` is for weights that are neither integers nor short decimals.
#pragma once

#include <string>

#include "specbundle/graph.hpp"

namespace specbundle {

/// Values and bounds are in the problem's own signs, and the optimum lies between them.
struct SearchProgress {
  double seconds = 0;
  /// Of the best solution so far. Infinite while there is none.
  double value = 0;
  /// Proved.
  double bound = 0;
  Index nodes = 0;
  Index open_nodes = 0;
  /// A rough guess, and infinite while there is none.
  double seconds_left = kInfinity;
  /// What `nodes` was when the node just solved was opened. On one thread, this records the tree.
  Index parent = 0;
};

/// What a search takes beside Options.
struct SearchOptions {
  /// Spend this long on a better solution, before any search.
  double improve_seconds = 0;

  // Callbacks run on the calling thread, and their exceptions pass through the search.

  /// Called whenever nodes have been solved.
  std::function<void(const SearchProgress&)> on_progress = {};
  /// Called about every Options::checkpoint_seconds, and at the end, with the bytes of a checkpoint file.
  std::function<void(const std::string&)> on_checkpoint = {};
  /// Such bytes, from a search of the same problem with any number of threads. The bounds in them are trusted.
  std::string resume = {};
  /// A feasible solution to begin with, as in SearchResult.
  std::vector<int> start = {};
  /// Gets the text of a certificate, piece by piece. SearchCertificate sets it. The search then leaves out the
  /// steps that the checker cannot follow.
  std::function<void(std::string_view)> on_certificate = {};
};

/// The best solution found, and a bound on the optimum.
struct SearchResult {
  /// With `optimal`, no solution is better than `value` by more than its distance from `bound`. That distance is 0 for
  /// integers whose sizes add up to less than 2^48, and only what reading them as doubles lost for such decimals.
  /// Otherwise it is at most Options::tolerance times 1 + |value|, and far less where a constant makes up the value.
  Status status = Status::stalled;
  /// 0 or 1 for each variable, or the part of each vertex. Empty if none was found, and `value` is then infinite. The
  /// status `primal_infeasible` says that it is proved that there is none.
  std::vector<int> solution;
  double value = 0;
  /// On the far side of the optimum from `value`, however the run ended.
  double bound = 0;
  BoundKind bound_kind = BoundKind::none;
  /// Solved, counting those before a resumption.
  Index nodes = 0;
  Index open_nodes = 0;
  double seconds = 0;
  /// Why a search stalled.
  std::string remark;
};

/// The largest cut, with a proof that none is larger.
SPECBUNDLE_API SearchResult exact_maxcut(const Graph& graph, const Options& options = {},
                                         const SearchOptions& search = {});
/// Into two parts whose sizes differ by at most 1. The cutoff is a weight, which a lower bound is to reach.
SPECBUNDLE_API SearchResult exact_bisect(const Graph& graph, const Options& options = {},
                                         const SearchOptions& search = {});

/// How far a search goes.
struct DiscreteOptions {
  /// Otherwise it ends with the bound of its root, and with the status `bounded` unless that proves the optimum.
  bool exact = false;
  SearchOptions search = {};
};

/// The most weight between at most `parts` parts.
SPECBUNDLE_API SearchResult max_k_cut(const Graph& graph, int parts, const Options& options = {},
                                      const DiscreteOptions& how = {});
/// The least weight between `parts` parts, of which none has more than vertices / parts vertices, rounded up.
SPECBUNDLE_API SearchResult equipartition(const Graph& graph, int parts, const Options& options = {},
                                          const DiscreteOptions& how = {});

/// The constant plus the sum of value * x[row] * x[col] over the terms, for x in {0,1}^n. Each term counts once.
struct Qubo {
  int variables = 0;
  std::vector<Entry> terms = {};
  /// For values that were rounded on their way here, as in Graph.
  double relative_error = 0;
  double absolute_error = 0;
  double constant = 0;
  /// The constant that is meant may be this far from `constant`.
  double constant_error = 0;
};

/// What qubo() takes beside Options.
struct QuboOptions {
  bool maximise = false;
  /// Otherwise the bound and the status are those of the relaxation, and Options mean what they do for maxcut().
  bool exact = false;
  /// Without `exact`: tighten the relaxation.
  bool triangles = false;
  /// Without `exact`, only `improve_seconds` is used.
  SearchOptions search = {};
};

/// The cutoff, and the estimates in Options::on_progress, are in the signs of the objective.
SPECBUNDLE_API SearchResult qubo(const Qubo& problem, const Options& options = {},
                                 const QuboOptions& qubo_options = {});

}  // namespace specbundle
