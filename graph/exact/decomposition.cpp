#include "graph/exact/decomposition.hpp"

#include <numeric>

#include "base/stop_scope.hpp"
#include "graph/exact/cut_relaxation.hpp"
#include "graph/rounding.hpp"

namespace specbundle::graph {
namespace {

/// With isolated vertices, until the parts can be equal.
int padded_order(const Graph& graph, int parts) { return (graph.vertices + parts - 1) / parts * parts; }

/// The weight of some cut that counts. It decides which edges are barred, and so enters a checkpoint's fingerprint. So
/// it depends on no option, unlike the search's own first cut.
double known_weight(const Graph& graph, bool balanced, int parts) {
  if (!balanced) return 0;
  const RoundingRequest request{
      .balanced = true, .parts = parts, .attempts = 0, .work = 0, .thorough = true, .should_stop = StopScope::test()};
  return round_factor(graph, Factor::Zero(parts == 2 ? graph.vertices : padded_order(graph, parts), 1), request).weight;
}

}  // namespace

Decomposition::Decomposition(const Graph& graph, bool balanced, int parts, double tolerance, double step,
                             const Naming* naming)
    : WholeProgram(graph, balanced ? -1 : 1, known_weight(graph, balanced, parts), step, tolerance),
      vertices_(graph.vertices),
      parts_(parts),
      balanced_(balanced) {
  if (naming != nullptr) state_weights(integers_.graph, balanced ? -1 : 1, *naming);
  if (balanced) {  // That ties all vertices together.
    integers_.graph.vertices = padded_order(graph, parts);
  } else {
    reduce();
  }
  if (!elimination_ && !peeling_) {
    blocks_.push_back({integers_.graph, std::vector<int>(integers_.graph.vertices)});
    std::iota(blocks_[0].vertices.begin(), blocks_[0].vertices.end(), 0);
  }
  if (naming != nullptr && elimination_) elimination_->state(*naming, statements_);
  search::Pieces pieces;
  for (const Block& block : blocks_) {
    if (naming != nullptr) naming->state_piece(block.vertices, statements_);
    pieces.push_back(cut_relaxation({block.graph, balanced, parts}));
    pieces.back()->pruning.divisor = cut_divisor(block.graph, parts);
  }
  set_pieces(std::move(pieces));
}

void Decomposition::reduce() try {
  constant_ = parts_ == 2 ? elimination_.emplace(integers_.graph).constant()
                          : peeling_.emplace(integers_.graph, parts_).constant();
  blocks_ = blocks_of(integers_.graph);
} catch (const Stopped&) {
  return;  // The search will stop at once too.
}

std::vector<int> Decomposition::joined(const std::vector<search::Solution>& cuts) const {
  std::vector<int> part(integers_.graph.vertices);
  for (Index k = 0; k < std::ssize(blocks_); ++k) paste(blocks_[k], cuts[k].sides, parts_, part);
  if (elimination_) elimination_->restore(part);
  if (peeling_) peeling_->restore(part);
  part.resize(vertices_);
  return part;
}

std::vector<search::Solution> Decomposition::split(const std::vector<int>& part) const {
  std::vector<int> padded = part;
  for (int k = 0; balanced_ && k < parts_; ++k)
    padded.insert(padded.end(), integers_.graph.vertices / parts_ - std::ranges::count(part, k), k);
  std::vector<search::Solution> cuts;
  for (const Block& block : blocks_) {
    search::Solution& cut = cuts.emplace_back();
    for (const int vertex : block.vertices) cut.sides.push_back(padded[vertex]);
    cut.value = (balanced_ ? -1 : 1) * cut_weight(block.graph, cut.sides);
  }
  return cuts;
}

}  // namespace specbundle::graph
