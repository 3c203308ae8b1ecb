#include "graph/exact/decomposition.hpp"

#include <numeric>

#include "base/dense.hpp"
#include "base/rounded.hpp"
#include "base/stop_scope.hpp"
#include "graph/rounding.hpp"

namespace specbundle::graph {
namespace {

// No search can undo the rounding of the weights. It may cost this many tolerances of their spread.
constexpr double kToleratedRounding = 1e3;

/// The weight of some cut that counts. It decides which edges are barred, and so enters a checkpoint's fingerprint. So
/// it depends on no option, unlike the search's own first cut.
double known_weight(const Graph& graph, bool balanced) {
  if (!balanced) return 0;
  return round_factor(graph, Factor::Zero(graph.vertices, 1),
                      {.balanced = true, .attempts = 0, .work = 0, .thorough = true, .should_stop = StopScope::test()})
      .weight;
}

}  // namespace

Decomposition::Decomposition(const Graph& graph, bool balanced, double tolerance, double step)
    : vertices_(graph.vertices),
      tolerance_(tolerance),
      step_(step),
      integers_(to_integers(graph, balanced ? -1 : 1, known_weight(graph, balanced), step)) {
  if (integers_.error > 0) spread_ = spread_of(weights_of(graph.edges));
  if (balanced) integers_.graph.vertices += vertices_ % 2;  // An isolated vertex makes their number even.
  try {
    if (!balanced) elimination_.emplace(integers_.graph);
  } catch (const Stopped&) {
    // The search will stop at once too.
  }
  if (elimination_) {
    blocks_ = blocks_of(integers_.graph);
  } else {  // A balance ties all vertices together.
    blocks_.push_back({integers_.graph, std::vector<int>(integers_.graph.vertices)});
    std::iota(blocks_[0].vertices.begin(), blocks_[0].vertices.end(), 0);
  }
  const double edges = real(std::max<Index>(std::ssize(integers_.graph.edges), 1));
  const double slack_per_edge = std::min(slack() / integers_.unit, 0x1p50) / edges;
  for (Block& block : blocks_) {
    const double divisor = cut_divisor(block.graph);
    const double share = slack_per_edge * real(std::ssize(block.graph.edges));
    pieces_.push_back(cut_relaxation({std::move(block.graph), balanced}));
    pieces_.back()->pruning = {divisor, share};
  }
}

double Decomposition::slack() const {
  if (integers_.error == 0 || integers_.error < step_ / 4) return 0;
  // The other half is left for the rounding of the weights.
  return tolerance_ / 2 * std::min(1.0, spread_);
}

bool Decomposition::is_closed(double open_sum, double gap, double size) const {
  if (integers_.error == 0) return open_sum == 0;
  if (gap < step_ / 2) return true;
  return integers_.unit * open_sum <= 2 * slack() &&
         gap <= tolerance_ * std::min(1 + size, kToleratedRounding * spread_);
}

double Decomposition::bound(double sum) const {
  return printable_bound((Rounded{integers_.unit} * Rounded{constant() + sum} + Rounded{0, integers_.error}).upper());
}

std::vector<int> Decomposition::part(const std::vector<search::Solution>& cuts) const {
  std::vector<int> part(integers_.graph.vertices);
  for (Index k = 0; k < std::ssize(blocks_); ++k) paste(blocks_[k], cuts[k].sides, part);
  if (elimination_) elimination_->restore(part);
  part.resize(vertices_);
  return part;
}

}  // namespace specbundle::graph
