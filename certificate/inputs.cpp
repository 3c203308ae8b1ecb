// Graphs and binary programs, in the formats that the checker reads.
#include <map>

#include "base/arithmetic.hpp"
#include "binary/solve.hpp"
#include "graph/adjacency.hpp"
#include "io/output_file.hpp"
#include "specbundle/certificate.hpp"

namespace specbundle {
namespace certificate {
namespace {

/// Variables count from 1.
void write_term(io::OutputFile& file, auto weight, int first, int second) {
  file.print("{:+} x{} ", weight, first);
  if (first != second) file.print("x{} ", second);
}

void write_row(io::OutputFile& file, const binary::WholeRow& row) {
  const auto [least, most] = row.range();
  const bool is_void = row.lower > row.upper || row.terms.empty();
  const int sign = row.lower > least || row.lower == row.upper ? 1 : -1;
  if (is_void) return file.print("+0 x1 >= {} ;\n", row.lower > std::min<Wide>(row.upper, 0) || row.upper < 0 ? 1 : 0);
  for (const auto& [first, second, weight] : row.terms) write_term(file, sign * weight, first, second);
  file.print("{} {} ;\n", row.lower == row.upper ? "=" : ">=", sign > 0 ? row.lower : -row.upper);
}

}  // namespace
}  // namespace certificate

void write_rudy(const std::string& path, const Graph& graph) {
  graph::validate(graph);
  const StandardArithmetic arithmetic;
  std::map<std::pair<int, int>, Sum> edges;
  for (const auto& [u, v, weight] : graph.edges) {
    if (u != v) edges[std::minmax(u, v)].add({weight});
  }
  io::OutputFile file(path);
  file.print("{} {}\n", graph.vertices, edges.size());
  for (const auto& [ends, weight] : edges)
    file.print("{} {} {}\n", ends.first + 1, ends.second + 1, weight.total().value);
  file.commit();
}

void write_opb(const std::string& path, const BinaryProgram& program) {
  const StandardArithmetic arithmetic;
  const Qubo& objective = program.objective;
  binary::validate_objective(objective, {});
  const binary::Rows rows = binary::plain_rows(program);
  io::OutputFile file(path);
  file.print("* #variable= {} #constraint= {}\n{}: ", objective.variables, rows.size(),
             program.maximise ? "max" : "min");
  for (const auto& [row, col, value] : objective.terms) certificate::write_term(file, value, row + 1, col + 1);
  if (objective.constant != 0) file.print("{0:+} x1 {0:+} ~x1 ", objective.constant);
  file.write(";\n");
  for (const binary::WholeRow& row : rows) certificate::write_row(file, row);
  file.commit();
}

void write_opb(const std::string& path, const Graph& graph, const VertexWeights& weights, bool complement) {
  write_opb(path, binary::stable_program(graph, weights, complement));
}

}  // namespace specbundle
