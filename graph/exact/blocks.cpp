// Hopcroft and Tarjan's depth-first search, with a stack of its own so that long paths do no harm.
#include "graph/exact/blocks.hpp"

#include <algorithm>

#include "graph/adjacency.hpp"

namespace specbundle::graph {
namespace {

class BlockFinder {
 public:
  explicit BlockFinder(const Graph& graph)
      : adjacency_(graph, graph.vertices), depth_(graph.vertices, -1), place_(graph.vertices, -1) {}

  std::vector<Block> run() {
    for (int root = 0; root < adjacency_.order(); ++root) {
      if (depth_[root] < 0) enter(root);
      while (!path_.empty()) advance();
    }
    std::ranges::reverse(blocks_);
    return std::move(blocks_);
  }

 private:
  struct Visit {
    int vertex;
    int highest;  // the least depth that an edge from its subtree reaches
    std::size_t first_edge;
    std::size_t next_arc = 0;
  };

  void enter(int vertex) {
    depth_[vertex] = static_cast<int>(path_.size());
    path_.push_back({vertex, depth_[vertex], edges_.size()});
  }

  void advance() {
    Visit& visit = path_.back();
    if (visit.next_arc == adjacency_[visit.vertex].size()) return leave();
    const auto [head, weight] = adjacency_[visit.vertex][visit.next_arc++];
    if (depth_[head] < 0) return enter(head);
    if (depth_[head] > depth_[visit.vertex]) return;
    visit.highest = std::min(visit.highest, depth_[head]);
    edges_.push_back({head, visit.vertex, weight});
  }

  void leave() {
    const Visit left = path_.back();
    path_.pop_back();
    if (path_.empty()) return;
    Visit& parent = path_.back();
    parent.highest = std::min(parent.highest, left.highest);
    if (left.highest >= depth_[parent.vertex]) close_block(parent.vertex, left.first_edge);
  }

  void close_block(int joint, std::size_t first_edge) {
    Block& block = blocks_.emplace_back();
    const auto place_of = [&](int vertex) {
      if (place_[vertex] >= 0) return place_[vertex];
      block.vertices.push_back(vertex);
      return place_[vertex] = block.graph.vertices++;
    };
    place_of(joint);
    for (const auto& [u, v, weight] : std::span(edges_).subspan(first_edge))
      block.graph.edges.push_back({place_of(u), place_of(v), weight});
    edges_.resize(first_edge);
    for (const int vertex : block.vertices) place_[vertex] = -1;
  }

  Adjacency adjacency_;
  std::vector<int> depth_, place_;
  std::vector<Visit> path_;
  std::vector<Edge> edges_;  // that are in no block yet
  std::vector<Block> blocks_;
};

}  // namespace

std::vector<Block> blocks_of(const Graph& graph) { return BlockFinder(graph).run(); }

void paste(const Block& block, const std::vector<int>& block_part, int parts, std::vector<int>& part) {
  const int turn = parts + part[block.vertices[0]] - block_part[0];
  for (int k = 0; k < std::ssize(block.vertices); ++k) part[block.vertices[k]] = (block_part[k] + turn) % parts;
}

}  // namespace specbundle::graph
