// Relaxations of graph problems, their cutting planes and their rounding. Memory is linear in the edges.
#pragma once

#include <optional>
#include <vector>

#include "specbundle/options.hpp"

namespace specbundle {

/// It joins the vertices u and v. The weight may be negative.
struct Edge {
  int u = 0;
  int v = 0;
  double weight = 1;
};

/// Undirected, with vertices numbered from 0. Loops are ignored and the weights of parallel edges add up.
struct Graph {
  int vertices = 0;
  std::vector<Edge> edges = {};

  // For weights that were rounded on their way here, such as a file's decimals. A bound allows for both.

  /// Each weight may be off by this share of its size.
  double relative_error = 0;
  /// Any further errors of the weights add up to at most this.
  double absolute_error = 0;
};

/// max <L/4, X> with X(i,i) = 1 in row i.
SPECBUNDLE_API Problem maxcut_problem(const Graph& graph);

/// max <-(K-1)/(2K) L, X> with X(i,i) = 1 in row i, then <J,X> = 0. Isolated vertices are added until K divides their
/// number. The optimum is minus a lower bound on the cut.
SPECBUNDLE_API Problem bisect_problem(const Graph& graph, int parts = 2);

/// max <J,X> with trace X = 1, then 2 X(i,j) = 0 for each edge i < j in sorted order. Weights are ignored.
SPECBUNDLE_API Problem theta_problem(const Graph& graph, bool complement = false);

/// Above this order, triangle_separator() looks only around the edges.
inline constexpr Index kFullSeparationOrder = 1000;

/// The inequalities on pairs and triples of vertices that every split into `parts` satisfies. `graph` guides the search
/// while it has as many vertices as X has rows, apart from those that bisect_problem() adds. It is a CutFamily.
SPECBUNDLE_API Separator triangle_separator(const Graph& graph, int parts = 2);

/// A split of the vertices, and the weight of the edges between its parts.
struct Cut {
  /// For each vertex, from 0.
  std::vector<int> part;
  double weight = 0;
};

/// Random hyperplanes through the rows of `factor`, each improved by local search.
SPECBUNDLE_API Cut round_maxcut(const Graph& graph, const Factor& factor, int attempts = 20, std::uint64_t seed = 1);

/// What maxcut() and bisect() take beside Options.
struct CutOptions {
  bool triangles = false;
  /// For bisect().
  int parts = 2;
  /// A warm start, for the relaxation as maxcut_problem() or bisect_problem() states it.
  Point start = {};
  /// Spend this long on a better cut, within the time limit. The cut then depends on the machine's speed.
  double improve_seconds = 0;
};

/// A good cut, and the relaxation that bounds the best one.
struct CutResult {
  /// In the relaxation's own signs, as are the cutoff and the progress in Options.
  Result relaxation;
  /// An upper bound for maxcut() and a lower one for bisect().
  double bound = 0;
  /// With integer weights, the bound rounded towards the cut.
  std::optional<double> integer_bound;
  Cut cut;
  /// The bound leaves no room for a better cut.
  bool cut_is_optimal = false;
  /// The search for violated triangles left some out, so the bound may be weaker than the full relaxation's.
  bool partial_separation = false;
};

/// An upper bound on the largest cut, and a good cut.
SPECBUNDLE_API CutResult maxcut(const Graph& graph, const Options& options = {}, const CutOptions& cut_options = {});
/// No part has more than vertices / parts vertices, rounded up.
SPECBUNDLE_API CutResult bisect(const Graph& graph, const Options& options = {}, const CutOptions& cut_options = {});
/// The Lovasz number: an upper bound on the largest independent set, or with `complement` on the largest clique.
SPECBUNDLE_API Result theta(const Graph& graph, const Options& options = {}, bool complement = false);
/// With a warm start, which is a point of theta_problem(), as results and checkpoints are.
SPECBUNDLE_API Result theta_from(Point start, const Graph& graph, const Options& options = {}, bool complement = false);

}  // namespace specbundle
