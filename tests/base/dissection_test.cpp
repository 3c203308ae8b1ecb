#include "base/dissection.hpp"

#include <algorithm>

#include "base/entries.hpp"
#include "support.hpp"

namespace specbundle::test {
namespace {

std::vector<std::int64_t> ranks_of(const Graph& graph) {
  std::vector<Entry> entries;
  entries.reserve(graph.edges.size());
  for (const Edge& edge : graph.edges) entries.push_back({edge.u, edge.v, 1});
  return dissection_ranks(upper_matrix(graph.vertices, entries), graph.vertices);
}

/// The size of the largest component without the vertices of this rank and above.
Index largest_piece(const Graph& graph, const std::vector<std::int64_t>& ranks, std::int64_t removed) {
  DisjointSets sets(graph.vertices);
  for (const Edge& edge : graph.edges) {
    if (std::max(ranks[edge.u], ranks[edge.v]) < removed) sets.join(edge.u, edge.v);
  }
  std::vector<Index> sizes(graph.vertices);
  for (int v = 0; v < graph.vertices; ++v) ++sizes[sets.find(v)];
  return std::ranges::max(sizes);
}

TEST(Dissection, EachRankCutsThePiecesOfAMeshFurtherWithFewVertices) {
  const int side = 60;
  const Graph graph = torus(side);
  const auto ranks = ranks_of(graph);
  const std::int64_t top = std::ranges::max(ranks);
  EXPECT_LE(std::ranges::count(ranks, top), 2 * side);
  EXPECT_GT(std::ranges::count(ranks, 0), 3 * graph.vertices / 4);
  Index before = graph.vertices;
  for (std::int64_t rank = top; rank > 0; --rank) {
    const Index piece = largest_piece(graph, ranks, rank);
    EXPECT_LT(piece, 3 * before / 4);
    before = piece;
  }
}

TEST(Dissection, AnyGraphGetsRanksWhoseHighestSeparatesIt) {
  Random random(1);
  int separated = 0;
  for (int trial = 0; trial < 100; ++trial) {
    const Graph graph = random_graph(pick(1, 60, random), std::pow(uniform(0, 1, random), 3), 1, 1, random);
    const auto ranks = ranks_of(graph);
    ASSERT_EQ(std::ssize(ranks), graph.vertices);
    const std::int64_t top = std::ranges::max(ranks);
    if (top == 0) continue;
    ++separated;
    EXPECT_LT(largest_piece(graph, ranks, top), graph.vertices - std::ranges::count(ranks, top));
  }
  EXPECT_GT(separated, 30);
}

}  // namespace
}  // namespace specbundle::test
