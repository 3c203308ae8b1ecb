// Removes the vertices whose best side follows from those of their neighbours, in a way that edges can express.
//
// With at most three neighbours, it depends only on which pairs of them are split, so edges among them stand in for the
// vertex. If one edge outweighs all its others, that edge decides, and the vertex joins the other end.
#pragma once

#include <array>
#include <deque>
#include <map>

#include "graph/adjacency.hpp"
#include "graph/stated_graph.hpp"

namespace specbundle::graph {

class Elimination {
 public:
  /// `graph` is that of an IntegerGraph, and stays one. The eliminated vertices are left isolated in it. If it
  /// throws Stopped, the graph is as it was.
  explicit Elimination(Graph& graph);

  /// What the largest cut lost.
  [[nodiscard]] double constant() const { return constant_; }
  /// Puts each eliminated vertex on its best side.
  void restore(std::vector<int>& part) const;
  /// For a certificate.
  void state(const Naming& naming, std::string& text) const;

 private:
  struct Star {
    int centre = 0;
    /// Those that decide. The rest have weight 0.
    std::array<Adjacency::Arc, 3> arcs = {};
  };

  bool follow_heaviest(int vertex);
  void replace_star(int vertex);
  void remove(const Star& star);
  void add(int u, int v, double weight);

  std::vector<Star> stars_;
  double constant_ = 0;

  // Only while it is constructed.
  std::vector<std::map<int, double>> neighbours_;
  std::deque<int> waiting_;
  std::vector<bool> is_waiting_;
};

}  // namespace specbundle::graph
