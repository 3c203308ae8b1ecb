#include "graph/exact/cut_relaxation.hpp"

#include <algorithm>

#include "graph/exact/cut_node.hpp"
#include "graph/exact/partition_node.hpp"
#include "graph/many_parts.hpp"

namespace specbundle::graph {
namespace {

class CutRelaxation final : public search::Relaxation {
 public:
  explicit CutRelaxation(Piece piece) : piece_(std::move(piece)), scale_(scale_of(piece_.graph)) {}

  [[nodiscard]] int variables() const override { return piece_.graph.vertices; }
  [[nodiscard]] int parts() const override { return piece_.parts; }
  [[nodiscard]] Index size() const override { return std::ssize(piece_.graph.edges); }

  [[nodiscard]] double first_bound() const override {
    double gains = 0;
    for (const Edge& edge : piece_.graph.edges) gains += std::max(0.0, piece_.sign() * edge.weight);
    return gains;
  }

  [[nodiscard]] search::Solution first_solution(std::uint64_t seed, double improve_seconds,
                                                const std::function<bool()>& should_stop) const override {
    if (parts() == 2 && variables() <= kLargestEnumerated) return enumerate_cuts(piece_, {variables(), {}});
    return piece_.solution_of(round_to_parts(piece_.graph, Factor::Zero(variables(), 1),
                                             {.balanced = piece_.balanced,
                                              .parts = parts(),
                                              .seed = seed,
                                              .attempts = 0,
                                              .work = 0,
                                              .thorough = true,
                                              .improve_seconds = improve_seconds,
                                              .should_stop = should_stop}));
  }

  [[nodiscard]] bool admits(const search::Solution& solution) const override {
    for (int part = 0; piece_.balanced && part < parts(); ++part) {
      if (parts() * std::ranges::count(solution.sides, part) != variables()) return false;
    }
    return std::ssize(solution.sides) == variables() &&
           piece_.sign() * cut_weight(piece_.graph, solution.sides) == solution.value;
  }

  std::optional<search::Branching> solve(search::Node& node, search::Visit& visit) const override {
    return (parts() == 2 ? solve_cut_node : solve_partition_node)({piece_, scale_, pruning, visit}, node);
  }

  void write(search::ByteWriter& out) const override {
    out.count((piece_.balanced ? 1 : 0) + (parts() > 2 ? 2 : 0));
    if (parts() > 2) out.count(parts());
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
  double scale_;
};

}  // namespace

std::unique_ptr<search::Relaxation> cut_relaxation(Piece piece) {
  return std::make_unique<CutRelaxation>(std::move(piece));
}

std::unique_ptr<search::Relaxation> read_cut_relaxation(int kind, search::ByteReader& in) {
  Piece piece;
  piece.balanced = kind % 2 == 1;
  if (kind >= 2) piece.parts = static_cast<int>(in.count());
  piece.graph.vertices = static_cast<int>(in.count());
  piece.graph.edges.resize(in.length());
  for (Edge& edge : piece.graph.edges) edge = {static_cast<int>(in.count()), static_cast<int>(in.count()), in.number()};
  return cut_relaxation(std::move(piece));
}

}  // namespace specbundle::graph
