// What a child node costs from its parent's point and from nothing:  warm_start GRAPH...
//
// The children merge vertex 0 with each of five others, with either sign. A cold child has the same problem and
// options.
#include <fmt/format.h>

#include <filesystem>

#include "specbundle/io.hpp"
#include "specbundle/solver.hpp"

namespace specbundle::bench {
namespace {

/// The seconds for all children, warm and cold.
std::array<double, 2> time_children(const Solver& parent, const Options& options, std::optional<double> fall) {
  std::array<double, 2> seconds = {};
  for (int child = 0; child < 10; ++child) {
    Solver warm = parent;
    warm.merge(0, 1 + child / 2, child % 2 == 0 ? 1 : -1);
    Solver cold(warm.problem());
    Options own = options;
    if (fall) own.cutoff = Solver(warm).solve(options).bound * (1 + *fall);
    seconds[0] += warm.solve(own).seconds;
    seconds[1] += cold.solve(own).seconds;
  }
  return seconds;
}

void compare_starts(const std::filesystem::path& path) {
  const Graph graph = read_graph(path).graph;
  const Options options{.tolerance = 1e-4, .separator = triangle_separator(graph)};
  Solver parent(maxcut_problem(graph));
  parent.solve(options);
  fmt::print("| {} |", path.filename().string());
  for (const std::optional<double> room : {std::optional(2e-3), std::optional<double>()}) {
    const auto [warm, cold] = time_children(parent, options, room);
    fmt::print(" {:.1f} | {:.1f} |", 100 * warm, cold / warm);
  }
  fmt::print("\n");
}

}  // namespace
}  // namespace specbundle::bench

int main(int argc, char** argv) {
  std::puts("| Graph | Pruned, warm ms | Cold / warm | Solved, warm ms | Cold / warm |\n|---|---|---|---|---|");
  std::for_each(argv + 1, argv + argc, specbundle::bench::compare_starts);
}
