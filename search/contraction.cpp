#include "search/contraction.hpp"

#include <numeric>

namespace specbundle::search {

Contraction::Contraction(int variables, std::span<const Merge> merges, int parts)
    : places_(variables), firsts_(variables) {
  std::iota(firsts_.begin(), firsts_.end(), 0);
  // At first a place names an earlier variable, or the variable itself.
  for (const int variable : firsts_) places_[variable].row = variable;
  for (const auto& [keep, drop, opposite] : merges) {
    if (opposite && parts > 2) {
      apart_.emplace_back(firsts_[keep], firsts_[drop]);
      continue;
    }
    places_[firsts_[drop]] = {firsts_[keep], opposite};
    firsts_.erase(firsts_.begin() + drop);
  }
  for (int variable = 0, rows = 0; Place & place : places_) {
    const Place parent = places_[place.row];
    place = place.row == variable++ ? Place{rows++} : Place{parent.row, parent.opposite != place.opposite};
  }
  for (auto& [one, other] : apart_) std::tie(one, other) = std::minmax({places_[one].row, places_[other].row});
}

std::vector<int> Contraction::expand(std::span<const int> sides) const {
  std::vector<int> expanded;
  expanded.reserve(places_.size());
  for (const auto [row, opposite] : places_) expanded.push_back(opposite ? 1 - sides[row] : sides[row]);
  return expanded;
}

Factor Contraction::expand(const Factor& factor) const {
  Factor expanded(variables(), factor.cols());
  for (Index v = 0; v < expanded.rows(); ++v) expanded.row(v) = places_[v].sign() * factor.row(places_[v].row);
  return expanded;
}

Ties::Ties(int order) : parents_(order) {
  for (int row = 0; row < order; ++row) parents_[row].row = row;
}

// Each step halves the path.
Contraction::Place Ties::root(int row) {
  bool opposite = false;
  for (; parents_[row].row != row; row = parents_[row].row) {
    const Contraction::Place above = parents_[parents_[row].row];
    parents_[row] = {above.row, above.opposite != parents_[row].opposite};
    opposite = opposite != parents_[row].opposite;
  }
  return {row, opposite};
}

bool Ties::add(int one, int other, bool opposite) {
  const Contraction::Place first = root(one), second = root(other);
  const bool differ = (first.opposite != second.opposite) != opposite;
  if (first.row == second.row) {
    contradict_ = contradict_ || differ;
    return false;
  }
  parents_[std::max(first.row, second.row)] = {std::min(first.row, second.row), differ};
  return true;
}

// From the last row down, so that no merge renumbers a later one's rows.
std::vector<Merge> Ties::merges() {
  std::vector<Merge> merges;
  for (int row = static_cast<int>(parents_.size()) - 1; row > 0; --row) {
    if (const auto [keep, opposite] = root(row); keep != row) merges.push_back({keep, row, opposite});
  }
  return merges;
}

}  // namespace specbundle::search
