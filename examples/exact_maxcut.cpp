// Branch and bound for MaxCut. A branch puts two vertices on the same side or on opposite sides, which merges them.
// Each child starts from its parent's point and triangle inequalities, and stops once its bound can prune it.
#include <algorithm>
#include <chrono>
#include <cmath>
#include <iostream>
#include <specbundle/io.hpp>
#include <specbundle/solver.hpp>

using namespace specbundle;

namespace {

struct Node {
  Solver solver;
  /// For each vertex of the graph, its row of this node's X, and the sign that it takes there.
  std::vector<Index> row;
  Vector sign;

  void merge(Index keep, Index drop, int relation) {
    solver.merge(keep, drop, relation);
    for (Index vertex = 0; vertex < sign.size(); ++vertex) {
      if (row[vertex] == drop) sign[vertex] *= relation;
      if (row[vertex] == drop) row[vertex] = keep;
      if (row[vertex] > drop) --row[vertex];
    }
  }
};

class BranchAndBound {
 public:
  explicit BranchAndBound(const Graph& graph) : graph_(graph), separator_(triangle_separator(graph)) {
    for (const Edge& edge : graph.edges) {
      integral_ = integral_ && edge.weight == std::floor(edge.weight);
      slack_ += 1e-6 * std::abs(edge.weight);
    }
  }

  void run() {
    Node root{Solver(maxcut_problem(graph_)), {}, Vector::Ones(graph_.vertices)};
    for (Index vertex = 0; vertex < graph_.vertices; ++vertex) root.row.push_back(vertex);
    round(root, root.solver.solve({.tolerance = 1e-3}).factor, 200);
    explore(root);
  }

  [[nodiscard]] double best() const { return best_; }
  [[nodiscard]] Index nodes() const { return nodes_; }

 private:
  /// With integer weights, a better cut is better by at least 1. With others, we look only for one better by slack_.
  [[nodiscard]] double cutoff() const { return integral_ ? std::nextafter(best_ + 1, 0.0) : best_ + slack_; }

  void round(const Node& node, const Factor& factor, int attempts) {
    const Factor lifted = node.sign.asDiagonal() * factor(node.row, Eigen::seqN(0, factor.cols()));
    const double weight = round_maxcut(graph_, lifted, attempts, nodes_).weight;
    if (weight > best_) std::cout << "node " << nodes_ << ": cut " << weight << std::endl;
    best_ = std::max(best_, weight);
  }

  void explore(Node& node) {
    ++nodes_;
    const Result result = node.solver.solve(
        {.tolerance = 1e-5, .iteration_limit = 100, .cutoff = cutoff(), .give_up = true, .separator = separator_});
    if (result.bound > cutoff()) round(node, result.factor, 5);
    if (result.bound <= cutoff() || result.factor.rows() == 1) return;

    // Row 0 collects the vertices that are fixed. Branch on the one whose side is least clear.
    Index drop = 0;
    const Vector agreement = result.factor.bottomRows(result.factor.rows() - 1) * result.factor.row(0).transpose();
    agreement.cwiseAbs().minCoeff(&drop);
    const int likelier = agreement[drop] > 0 ? 1 : -1;
    for (const int relation : {likelier, -likelier}) {
      Node child = node;
      child.merge(0, drop + 1, relation);
      if (result.bound > cutoff()) explore(child);
    }
  }

  const Graph& graph_;
  Separator separator_;
  bool integral_ = true;
  double slack_ = 0;
  double best_ = 0;
  Index nodes_ = 0;
};

}  // namespace

int main(int argc, char** argv) {
  if (argc != 2) {
    std::cerr << "usage: exact_maxcut GRAPH\n";
    return 2;
  }
  try {
    const auto started = std::chrono::steady_clock::now();
    const GraphFile file = read_graph(argv[1]);
    for (const std::string& warning : file.warnings) std::cerr << warning << '\n';
    std::cout.precision(15);
    BranchAndBound search(file.graph);
    search.run();
    const double seconds = std::chrono::duration<double>(std::chrono::steady_clock::now() - started).count();
    std::cout << "optimum " << search.best() << " nodes " << search.nodes() << " seconds "
              << std::round(1000 * seconds) / 1000 << '\n';
  } catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return 2;
  }
}
