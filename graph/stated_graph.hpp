// How a certificate names a graph's problem and its vertices.
#pragma once

#include <span>

#include "base/statement.hpp"
#include "specbundle/graph.hpp"

namespace specbundle::graph {

/// The checker counts vertices from 1, and has a vertex 0 whose variable is always 0. In the graph of a QUBO, that is
/// the last vertex.
struct Naming {
  static Naming of_cut(bool balanced, int parts) {
    return {(balanced ? "bisection " : "cut ") + std::to_string(parts)};
  }
  static Naming of_qubo(int variables) { return {"program", variables}; }

  int operator()(int vertex) const { return vertex == origin ? 0 : vertex + 1; }
  void state_problem(std::string& text) const { Statement(text, "problem") << problem; }
  void state_piece(std::span<const int> vertices, std::string& text) const;
  /// It ends the certificate. `parts` may be empty.
  void state_solution(std::span<const int> parts, std::string& text) const;

  std::string problem;
  int origin = -1;
};

/// A certificate of the relaxation's bound, which must be certified, and of the cut. Its cuts must be those of
/// triangle_separator().
std::string state_relaxation(const Graph& graph, bool balanced, int parts, const CutResult& result,
                             const Naming& naming);

}  // namespace specbundle::graph
