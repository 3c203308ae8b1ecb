#include "graph/isolated.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "base/dense.hpp"

namespace specbundle::graph {

Core::Core(const Graph& whole, int share) : whole_(whole) {
  std::vector<bool> has_edge(whole.vertices);
  for (const Edge& edge : whole.edges) has_edge[edge.u] = has_edge[edge.v] = true;
  const Index linked = std::count(has_edge.begin(), has_edge.end(), true);
  Index spare = share * std::max<Index>(linked, 1) - linked;
  for (int v = 0; v < whole.vertices; ++v) (has_edge[v] || spare-- > 0 ? kept_ : dropped_).push_back(v);
}

Graph Core::graph() const {
  std::vector<int> place(whole_.vertices);
  for (int k = 0; k < kept(); ++k) place[kept_[k]] = k;
  Graph result = whole_;
  result.vertices = static_cast<int>(kept());
  for (Edge& edge : result.edges) edge = {place[edge.u], place[edge.v], edge.weight};
  return result;
}

void Core::restore(CutResult& result, bool balanced, int parts) const {
  Result& solved = result.relaxation;
  const Index order = balanced ? (Index{whole_.vertices} + parts - 1) / parts * parts : whole_.vertices;
  const Index cuts = std::ssize(solved.cuts);
  Vector dual = Vector::Zero(order + (balanced ? 1 : 0) + cuts);
  dual(kept_) = solved.dual.head(kept());
  dual.tail(cuts) = solved.dual.tail(cuts);
  solved.dual = std::move(dual);
  for (Row& cut : solved.cuts) {
    for (Entry& entry : cut.matrix.entries) entry = {kept_[entry.row], kept_[entry.col], entry.value};
  }
  solved.errors.primal *= (1 + std::sqrt(real(kept() + cuts))) / (1 + std::sqrt(real(order + cuts)));

  const Index rank = solved.factor.cols();
  Factor& factor = solved.factor;
  // To balance the others, the new rows lie evenly on a circle around their mean.
  const Index fresh = order - kept();
  const Vector mean = balanced ? Vector(factor.colwise().sum() / -real(fresh)) : Vector::Unit(rank, 0);
  // In place, as the factor can be most of the memory.
  factor.conservativeResizeLike(Factor::Zero(order, rank + (balanced ? 2 : 0)));
  std::vector<int> part(whole_.vertices);
  for (Index k = kept() - 1; k >= 0; --k) {
    factor.row(kept_[k]) = factor.row(k);
    part[kept_[k]] = result.cut.part[k];
  }
  const double radius = std::sqrt(std::max(0.0, 1 - mean.squaredNorm()));
  for (Index k = 0; k < fresh; ++k) {
    auto row = factor.row(k < dropped() ? dropped_[k] : kept() + k);
    row.head(rank) = mean;
    if (!balanced) continue;
    const double angle = 2 * std::numbers::pi * real(k) / real(fresh);
    row.tail(2) << radius * std::cos(angle), radius * std::sin(angle);
    if (k < dropped()) part[dropped_[k]] = static_cast<int>(k % parts);
  }
  result.cut.part = std::move(part);
}

}  // namespace specbundle::graph
