#include "graph/exact/cut_relaxation.hpp"

#include <algorithm>

#include "graph/exact/node_solver.hpp"
#include "graph/exact/subproblem.hpp"
#include "graph/rounding.hpp"

namespace specbundle::graph {
namespace {

class CutRelaxation final : public search::Relaxation {
 public:
  explicit CutRelaxation(Piece piece) : piece_(std::move(piece)) {}

  [[nodiscard]] int variables() const override { return piece_.graph.vertices; }
  [[nodiscard]] Index size() const override { return std::ssize(piece_.graph.edges); }

  [[nodiscard]] double first_bound() const override {
    double gains = 0;
    for (const Edge& edge : piece_.graph.edges) gains += std::max(0.0, piece_.sign() * edge.weight);
    return gains;
  }

  [[nodiscard]] search::Solution first_solution(std::uint64_t seed, double improve_seconds,
                                                const std::function<bool()>& should_stop) const override {
    if (variables() <= kLargestEnumerated) return Subproblem(piece_, {}).enumerate();
    return piece_.solution_of(round_factor(piece_.graph, Factor::Zero(variables(), 1),
                                           {.balanced = piece_.balanced,
                                            .seed = seed,
                                            .attempts = 0,
                                            .work = 0,
                                            .thorough = true,
                                            .improve_seconds = improve_seconds,
                                            .should_stop = should_stop}));
  }

  [[nodiscard]] bool admits(const search::Solution& solution) const override {
    return std::ssize(solution.sides) == variables() &&
           (!piece_.balanced || 2 * std::ranges::count(solution.sides, 1) == variables()) &&
           piece_.sign() * cut_weight(piece_.graph, solution.sides) == solution.value;
  }

  std::optional<search::Branching> solve(search::Node& node, search::Visit& visit) const override {
    return solve_node(piece_, pruning, node, visit);
  }

  void write(search::ByteWriter& out) const override {
    out.count(piece_.balanced ? 1 : 0);
    out.count(piece_.graph.vertices);
    out.count(piece_.graph.edges.size());
    for (const auto& [u, v, weight] : piece_.graph.edges) {
      out.count(u);
      out.count(v);
      out.number(weight);
    }
  }

 private:
  Piece piece_;
};

}  // namespace

std::unique_ptr<search::Relaxation> cut_relaxation(Piece piece) {
  return std::make_unique<CutRelaxation>(std::move(piece));
}

std::unique_ptr<search::Relaxation> read_cut_relaxation(search::ByteReader& in) {
  Piece piece;
  piece.balanced = in.count(1) == 1;
  piece.graph.vertices = static_cast<int>(in.count());
  piece.graph.edges.resize(in.length());
  for (Edge& edge : piece.graph.edges) edge = {static_cast<int>(in.count()), static_cast<int>(in.count()), in.number()};
  return cut_relaxation(std::move(piece));
}

}  // namespace specbundle::graph
