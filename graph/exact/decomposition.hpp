// From a graph to the pieces that are searched, and from their cuts back to the graph's.
#pragma once

#include "graph/exact/blocks.hpp"
#include "graph/exact/elimination.hpp"
#include "graph/exact/peeling.hpp"
#include "graph/exact/whole_program.hpp"

namespace specbundle::graph {

class Decomposition final : public WholeProgram {
 public:
  /// If a StopScope cuts it short, the pieces are valid but may differ from those of another run. With a naming, it
  /// is made for a certificate.
  Decomposition(const Graph& graph, bool balanced, int parts, double tolerance, double step = 0,
                const Naming* naming = nullptr);

  [[nodiscard]] std::vector<int> joined(const std::vector<search::Solution>& cuts) const override;
  [[nodiscard]] std::vector<search::Solution> split(const std::vector<int>& part) const override;

 private:
  void reduce();

  int vertices_, parts_;
  bool balanced_;
  std::optional<Elimination> elimination_;
  std::optional<Peeling> peeling_;
  std::vector<Block> blocks_;
};

}  // namespace specbundle::graph
