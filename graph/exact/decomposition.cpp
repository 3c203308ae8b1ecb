#include "graph/exact/decomposition.hpp"

#include <numeric>

#include "base/rounded.hpp"
#include "graph/rounding.hpp"

namespace specbundle::graph {
namespace {

/// The weight of some cut that counts. It decides which edges are barred, and so enters a checkpoint's fingerprint. So
/// it depends on no option and no clock, unlike the search's own first cut.
double known_weight(const Graph& graph, bool balanced) {
  if (!balanced) return 0;
  return round_factor(graph, Factor::Zero(graph.vertices, 1),
                      {.balanced = true, .attempts = 0, .work = 0, .thorough = true})
      .weight;
}

/// Each binary place takes one decimal place, and 15 digits always read back.
bool prints_exactly(double value) {
  if (value == std::floor(value)) return std::abs(value) <= 0x1p53;
  for (int places = 1; places <= 15; ++places) {
    const double scaled = std::ldexp(value, places);
    if (scaled == std::floor(scaled)) return std::abs(value) < std::pow(10, 15 - places);
  }
  return false;
}

}  // namespace

Decomposition::Decomposition(const Graph& graph, bool balanced, double tolerance)
    : vertices_(graph.vertices), integers_(to_integers(graph, balanced ? -1 : 1, known_weight(graph, balanced))) {
  if (balanced) {  // The balance ties all vertices together. An isolated one makes their number even.
    integers_.graph.vertices += vertices_ % 2;
    blocks_.push_back({integers_.graph, std::vector<int>(integers_.graph.vertices)});
    std::iota(blocks_[0].vertices.begin(), blocks_[0].vertices.end(), 0);
  } else {
    elimination_.emplace(integers_.graph);
    blocks_ = blocks_of(integers_.graph);
  }
  // The other half of the tolerance is left for the rounding of the weights.
  for (Block& block : blocks_) {
    const double divisor = cut_divisor(block.graph);
    pieces_.push_back({std::move(block.graph), balanced, divisor, is_exact() ? 0 : tolerance / 2});
  }
}

double Decomposition::bound(double sum) const {
  const double upper = (Rounded{integers_.unit} * Rounded{constant() + sum} + Rounded{0, integers_.error}).upper();
  // One more step up, so that the shortest decimal that reads back as the bound is a bound too.
  return prints_exactly(upper) ? upper : std::nextafter(upper, kInfinity);
}

std::vector<int> Decomposition::part(const std::function<const Cut&(Index)>& cut_of) const {
  std::vector<int> part(integers_.graph.vertices);
  for (Index k = 0; k < std::ssize(blocks_); ++k) paste(blocks_[k], cut_of(k).part, part);
  if (elimination_) elimination_->restore(part);
  part.resize(vertices_);
  return part;
}

}  // namespace specbundle::graph
