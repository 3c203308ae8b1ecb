// From a binary program to the pieces that are searched, and from their solutions back. Probing fixes and merges
// variables, and what is left falls into the sets of variables that no row or product joins.
#pragma once

#include "binary/binary_piece.hpp"
#include "graph/exact/whole_program.hpp"

namespace specbundle::binary {

/// The terms of `sign` times the objective as edges, for to_integers(). A linear one has an end at vertex 0.
Graph term_graph(const Qubo& objective, double sign);

/// Back from the graph of its IntegerGraph.
std::vector<Term> terms_of(const Graph& whole);

class Components final : public graph::WholeProgram {
 public:
  /// `terms` is from term_graph(). With guidance, which must outlive it, the program stays one piece as it is. For a
  /// certificate it is only taken apart, and the nodes do the probing.
  Components(const Graph& terms, const Rows& rows, double step, double tolerance, const Guidance* guidance,
             bool is_certified);

  /// These two are without variable 0.
  [[nodiscard]] std::vector<int> joined(const std::vector<search::Solution>& solutions) const override;
  [[nodiscard]] std::vector<search::Solution> split(const std::vector<int>& solution) const override;

 private:
  void keep_whole(std::vector<Term> objective, Rows rows, const Guidance* guidance);
  void reduce(std::vector<Term> objective, Rows rows);
  void take_apart(const std::vector<Term>& objective, Rows rows);

  Contraction contraction_;
  /// The value of each of its rows that is in no piece.
  std::vector<int> settled_;
  /// For each piece, the rows that are its variables.
  std::vector<std::vector<int>> members_;
};

}  // namespace specbundle::binary
