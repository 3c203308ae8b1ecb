// Prints what specbundle reads from a file, so that a benchmark can write it in another solver's format. Each line is a
// sum: two sides, and then two indices and a value for each term. The first line has the size and the constant in place
// of sides, and is a graph's edges or an objective to maximise.
#include <fmt/format.h>

#include "specbundle/io.hpp"

namespace {

void print_sum(double first, double second, const auto& terms, double sign = 1) {
  fmt::print("{} {}", first, second);
  for (const auto& [row, col, value] : terms) fmt::print(" {} {} {}", row, col, sign * value);
  fmt::print("\n");
}

}  // namespace

int main(int argc, char** argv) try {
  using namespace specbundle;
  if (argc != 3) throw std::invalid_argument("usage: print_problem COMMAND FILE");
  const std::string command = argv[1];
  if (command != "bqp" && command != "qubo") {
    const Graph graph = read_graph(argv[2]).graph;
    print_sum(graph.vertices, 0, graph.edges);
    return 0;
  }
  const BinaryProgram program =
      command == "bqp" ? read_bqp(argv[2]).program : BinaryProgram{read_qubo(argv[2]).problem};
  const double sign = program.maximise ? 1 : -1;
  print_sum(program.objective.variables, sign * program.objective.constant, program.objective.terms, sign);
  for (const BinaryRow& row : program.rows) print_sum(row.lower, row.upper, row.terms);
} catch (const std::exception& error) {
  std::fputs(error.what(), stderr);
  return 1;
}
