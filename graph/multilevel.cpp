#include "graph/multilevel.hpp"

#include <algorithm>
#include <numeric>

#include "base/stop_scope.hpp"
#include "graph/local_search.hpp"

namespace specbundle::graph {
namespace {

constexpr Index kCoarsestOrder = 40;
constexpr double kLeastShrinkage = 0.9;  // Stars leave most vertices unmatched.
constexpr int kGrowths = 4;
constexpr int kPassesPerLevel = 6;
// Until the last pass the sides may differ a little, which lets a border slide to where it is short.
constexpr Index kVerticesPerSlack = 500;

/// For each vertex its image in a smaller graph, or -1, and for each image its vertices, of which the second may be -1.
struct Coarsening {
  std::vector<int> images;
  std::vector<std::array<int, 2>> sources = {};

  void add(int vertex, int mate = -1) {
    images[vertex] = static_cast<int>(sources.size());
    if (mate >= 0) images[mate] = images[vertex];
    sources.push_back({vertex, mate});
  }
};

std::vector<int> all_vertices(const Adjacency& graph) {
  std::vector<int> vertices(graph.order());
  std::iota(vertices.begin(), vertices.end(), 0);
  return vertices;
}

Adjacency contracted(const Adjacency& graph, const Coarsening& contraction) {
  Graph result{static_cast<int>(contraction.sources.size())};
  std::vector<Index> last_edge(result.vertices, -1);
  for (int image = 0; image < result.vertices; ++image) {
    const Index first_edge = std::ssize(result.edges);
    for (const int vertex : contraction.sources[image]) {
      if (vertex < 0) continue;
      for (const auto& [head, weight] : graph[vertex]) {
        const int other = contraction.images[head];
        if (other <= image) continue;
        if (last_edge[other] < first_edge) {
          last_edge[other] = std::ssize(result.edges);
          result.edges.push_back({image, other, 0});
        }
        result.edges[last_edge[other]].weight += weight;
      }
    }
  }
  return {result, result.vertices};
}

/// In random order, each vertex takes the free neighbour to which it is most tightly tied for that one's size.
Coarsening match(const Adjacency& graph, const std::vector<int>& sizes, Index largest, Random& random) {
  std::vector<int> vertices = all_vertices(graph);
  std::ranges::shuffle(vertices, random);
  std::vector<int> mates(graph.order(), -1);
  int lonely = -1;  // Isolated vertices pair up with each other.
  for (const int vertex : vertices) {
    if (mates[vertex] >= 0) continue;
    const auto fits = [&](int other) { return mates[other] < 0 && sizes[vertex] + sizes[other] <= largest; };
    int mate = graph[vertex].empty() ? std::exchange(lonely, vertex) : -1;
    double tightest = 0;
    for (const auto& [head, weight] : graph[vertex]) {
      if (!fits(head) || weight / sizes[head] <= tightest) continue;
      tightest = weight / sizes[head];
      mate = head;
    }
    if (mate < 0 || !fits(mate)) continue;
    mates[vertex] = mate;
    mates[mate] = vertex;
  }
  Coarsening contraction{std::vector<int>(graph.order(), -1)};
  for (int vertex = 0; vertex < graph.order(); ++vertex) {
    if (contraction.images[vertex] < 0) contraction.add(vertex, mates[vertex]);
  }
  return contraction;
}

void refine_split(const Adjacency& graph, const std::vector<int>& sizes, Index target, Index slack,
                  std::vector<int>& part) {
  LocalSearch search(graph, true);
  const std::vector<int> vertices = all_vertices(graph);
  for (int pass = 0; pass < kPassesPerLevel; ++pass) {
    StopScope::poll();
    const Index surplus = std::inner_product(sizes.begin(), sizes.end(), part.begin(), -target);
    if (!search.pass(vertices, {0, 1}, part, {sizes, surplus, slack})) return;
  }
}

/// The best of a few parts, each grown greedily from one vertex.
std::vector<int> grow_split(const Adjacency& graph, const std::vector<int>& sizes, Index target, Index slack,
                            Random& random) {
  Cut best{{}, kInfinity};
  for (int growth = 0; growth < kGrowths; ++growth) {
    Cut cut{std::vector<int>(graph.order())};
    cut.part[random() % graph.order()] = 1;
    refine_split(graph, sizes, target, slack, cut.part);
    for (int vertex = 0; vertex < graph.order(); ++vertex) {
      for (const auto& [head, weight] : graph[vertex]) cut.weight += cut.part[vertex] > cut.part[head] ? weight : 0;
    }
    if (cut.weight < best.weight) best = std::move(cut);
  }
  return best.part;
}

/// The sizes in part 1 add up to about `target`.
std::vector<int> split_in_two(const Adjacency& graph, const std::vector<int>& sizes, Index target, Random& random) {
  StopScope::poll();
  const Index total = std::accumulate(sizes.begin(), sizes.end(), Index{0});
  const Index slack = std::ranges::max(sizes) + total / kVerticesPerSlack;
  const Coarsening contraction = match(graph, sizes, 2 * total / kCoarsestOrder, random);
  if (graph.order() <= kCoarsestOrder || real(std::ssize(contraction.sources)) > kLeastShrinkage * real(graph.order()))
    return grow_split(graph, sizes, target, slack, random);
  std::vector<int> coarse_sizes(contraction.sources.size());
  for (int vertex = 0; vertex < graph.order(); ++vertex) coarse_sizes[contraction.images[vertex]] += sizes[vertex];
  const std::vector<int> coarse = split_in_two(contracted(graph, contraction), coarse_sizes, target, random);
  std::vector<int> part(graph.order());
  std::ranges::transform(contraction.images, part.begin(), [&](int image) { return coarse[image]; });
  refine_split(graph, sizes, target, slack, part);
  return part;
}

}  // namespace

std::vector<int> multilevel_split(const Adjacency& graph, int parts, Random& random) {
  const std::array counts = {parts / 2, parts - parts / 2};
  const Index target = graph.order() / parts * counts[1];
  const std::vector<int> sizes(graph.order(), 1);
  std::vector<int> sides = split_in_two(graph, sizes, target, random);
  refine_split(graph, sizes, target, 0, sides);
  std::vector<int> part(graph.order());
  for (const int side : {0, 1}) {
    Coarsening half{std::vector<int>(graph.order(), -1)};
    for (int vertex = 0; vertex < graph.order(); ++vertex) {
      if (sides[vertex] == side) half.add(vertex);
    }
    const std::vector<int> inner = counts[side] > 1 ? multilevel_split(contracted(graph, half), counts[side], random)
                                                    : std::vector<int>(half.sources.size());
    for (std::size_t k = 0; k < inner.size(); ++k) part[half.sources[k][0]] = side * counts[0] + inner[k];
  }
  return part;
}

}  // namespace specbundle::graph
