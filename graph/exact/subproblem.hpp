// What is left of a piece after a node's merges:  max constant + x'Cx  over x in {-1,1}^n. All of it is exact.
#pragma once

#include <span>

#include "graph/exact/piece.hpp"

namespace specbundle::graph {

struct Subproblem {
  Subproblem(const Piece& piece, std::span<const Merge> merges);

  [[nodiscard]] int order() const { return static_cast<int>(objective.rows()); }
  /// Whether any x keeps the balance.
  [[nodiscard]] bool is_feasible() const;
  /// The best cut of the piece in it, by trying all. It must be feasible.
  [[nodiscard]] search::Solution enumerate() const;
  /// From a row for each entry of x, to one for each vertex of the piece.
  [[nodiscard]] Factor expand(const Factor& factor) const;

  double constant = 0;
  /// C, in full and with a zero diagonal.
  Matrix objective;
  /// For a balanced piece, the a with a'x = 0. Otherwise empty.
  Vector balance;
  /// Vertex v has the side signs[v] * x[rows[v]].
  std::vector<int> rows, signs;
};

}  // namespace specbundle::graph
