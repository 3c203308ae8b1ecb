// The semidefinite relaxation of a node. X has a unit diagonal. With two parts it stands for x x', where x is a vector
// of signs. With K parts its entries are 1 inside a part, and -1 / (K - 1) between two.
#pragma once

#include <array>

#include "base/dense.hpp"
#include "proof/unit_diagonal.hpp"
#include "search/contraction.hpp"
#include "specbundle/graph.hpp"

namespace specbundle::graph {

/// Up to this order a node's solutions are all tried, which takes less time than one proof.
inline constexpr int kLargestEnumerated = 12;
/// Beyond this, dense matrices are too dear, and a node goes to the general solver.
inline constexpr int kLargestDense = 1024;

using proof::Coefficient;
using search::Contraction;
using search::Merge;

/// A sparse vector.
using Form = std::vector<Coefficient>;

/// Up to three rows, each with a sign. Their sum b has the least b'X b that a solution allows.
struct Equation {
  std::array<Coefficient, 3> members;
  int size = 3;
};

/// In all of these lists, an entry stands for its value times X(row, col), once. Repeats add up.
struct NodeSdp {
  int order = 0;
  int parts = 2;
  /// Its error also covers those of the entries.
  Rounded constant = {};
  /// To be maximised. None lies on the diagonal, and their sums are exact.
  std::vector<Entry> objective = {};
  /// Each a has X a = 0.
  std::vector<Form> null_vectors = {};
  std::vector<Equation> equations = {};
  /// For each null vector of a program with rows: the number of its row's lower side. Any other is the balance.
  std::vector<int> null_sides = {};
};

/// A sum of entries that is not negative at any solution.
struct NodeRow {
  std::vector<Entry> entries;
  /// These two let the node's children make the row anew. One with a negative source is not handed on.
  int source = -1;
  /// The Member that the source is multiplied by. 0 stands for none, and -1 for the other side of the source's row.
  int literal = -1;
  float multiplier = 0;

  /// The factor that makes it as steep as a triangle inequality. The multiplier is that of the row times this.
  [[nodiscard]] double unit() const;
};

/// The objective is `sign` times the weight of the cut. The weights must be those of an IntegerGraph, or halves.
NodeSdp cut_sdp(const Graph& graph, double sign, const Contraction& contraction);

/// The typical length of a row of C, for that objective.
double scale_of(const Graph& graph);

/// The matrices of a node of at most kLargestDense rows.
struct DenseSdp {
  explicit DenseSdp(const NodeSdp& sdp);

  [[nodiscard]] int order() const { return sparse.order; }
  /// The H for which  M - A H' - H A'  is M projected off A, plus `weight` times the projection onto A.
  [[nodiscard]] Matrix correction(const Matrix& symmetric, double weight) const;
  /// The typical length of a row of the projected objective.
  [[nodiscard]] double scale() const;
  /// A H' + H A', whose product with every feasible X is 0.
  [[nodiscard]] Matrix null_matrix(const Matrix& correction) const;

  const NodeSdp& sparse;
  /// C, in full and with a zero diagonal.
  Matrix objective;
  /// A: those null vectors that are clearly independent, as columns.
  Matrix nulls;
  /// Their places in NodeSdp::null_vectors.
  std::vector<Index> null_numbers;
  /// A (A'A)^-1
  Matrix duals;
  /// C, projected off A. That changes no feasible value, and spares a penalty from having to outweigh C.
  Matrix projected;
};

}  // namespace specbundle::graph
