// Schrijver's strengthening of the Lovasz number asks for X >= 0 entry by entry. A separator adds only the violated
// entries. Here the graph joins binary words of length 6 that differ in fewer than 4 places: the bound on the size of
// a code falls from 16/3 to 4, which is the truth.
#include <bit>
#include <iostream>
#include <specbundle/graph.hpp>

using namespace specbundle;

std::vector<Row> negative_entries(const Factor& factor) {
  std::vector<Row> cuts;
  for (int i = 0; i < factor.rows(); ++i) {
    for (int j = 0; j < i; ++j) {
      if (factor.row(i).dot(factor.row(j)) < -1e-9) cuts.push_back({{{{i, j, 1.0}}}, Sense::at_least, 0});
    }
  }
  return cuts;
}

int main() {
  Graph graph{.vertices = 64};
  for (int u = 0; u < graph.vertices; ++u) {
    for (int v = 0; v < u; ++v) {
      if (std::popcount(static_cast<unsigned>(u ^ v)) < 4) graph.edges.push_back({u, v});
    }
  }
  const Result plain = theta(graph);
  const Result strong = theta(graph, {.separator = negative_entries});
  std::cout.precision(5);
  std::cout << "Lovasz " << plain.bound << ", Schrijver " << strong.bound << " with " << strong.cuts.size()
            << " cuts\n";
}
