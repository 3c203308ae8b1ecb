#include "graph/stated_graph.hpp"

#include <numeric>

#include "base/require.hpp"
#include "graph/node/bound_statement.hpp"
#include "graph/odd_cycles.hpp"

namespace specbundle::graph {

void Naming::state_piece(std::span<const int> vertices, std::string& text) const {
  Statement piece(text, "piece");
  piece << vertices.size();
  for (const int vertex : vertices) piece << (*this)(vertex);
}

void Naming::state_solution(std::span<const int> parts, std::string& text) const {
  if (!parts.empty()) {
    Statement solution(text, "solution");
    for (const int part : origin < 0 ? parts : parts.first(origin))
      solution << (origin < 0 ? part : part ^ parts[origin]);
  }
  text += "end\n";
}

std::string state_relaxation(const Graph& graph, bool balanced, int parts, const CutResult& result,
                             const Naming& naming) {
  const Problem problem = balanced ? bisect_problem(graph, parts) : maxcut_problem(graph);
  const Result& solved = result.relaxation;
  require(solved.dual.size() == std::ssize(problem.rows) + std::ssize(solved.cuts),
          "the result is not one of this graph");
  const NodeSdp sdp{
      .order = static_cast<int>(order(problem)), .parts = parts, .null_vectors = std::vector<Form>(balanced ? 1 : 0)};
  std::vector<int> vertices(sdp.order);
  std::iota(vertices.begin(), vertices.end(), 0);
  std::string text;
  naming.state_problem(text);
  naming.state_piece(vertices, text);
  text += "node 0 0\n";
  BoundStatement statement(sdp, 1, false, text);
  for (Index row = std::ssize(problem.rows); const Row& cut : solved.cuts) {
    const std::vector<Entry>& entries = cut.matrix.entries;
    const bool is_pair =
        cut.sense == Sense::at_least && entries.size() == 1 && entries[0].value == 0.5 && cut.rhs <= -1.0 / (parts - 1);
    require(is_pair || is_cycle_inequality(cut, parts), "a certificate cannot hold the cuts of your own separator");
    if (const double weight = -solved.dual[row++]; weight > 0) statement.add_cut(weight, cut);
  }
  statement.finish(problem, solved.cuts, solved.dual);
  naming.state_solution(result.cut.part, text);
  return text;
}

}  // namespace specbundle::graph
