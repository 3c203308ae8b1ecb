// A graph as lists of neighbours.
#pragma once

#include <span>

#include "specbundle/graph.hpp"

namespace specbundle::graph {

class Adjacency {
 public:
  struct Arc {
    int head;
    double weight;
  };

  /// Vertices beyond the graph's, up to `order`, are isolated.
  Adjacency(const Graph& graph, Index order);

  [[nodiscard]] Index order() const { return std::ssize(starts_) - 2; }
  [[nodiscard]] Index arcs() const { return std::ssize(arcs_); }
  /// The arcs are numbered vertex by vertex.
  [[nodiscard]] Index first_arc(Index vertex) const { return starts_[vertex]; }
  std::span<const Arc> operator[](Index vertex) const {
    return {arcs_.begin() + starts_[vertex], arcs_.begin() + starts_[vertex + 1]};
  }

 private:
  std::vector<Index> starts_;
  std::vector<Arc> arcs_;
};

/// Throws std::invalid_argument with the cause.
void validate(const Graph& graph, int parts = 2);

}  // namespace specbundle::graph
