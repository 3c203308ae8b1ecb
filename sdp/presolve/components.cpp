// Makes a block of each set of indices that the data link, and drops the indices that nothing touches. Afterwards the
// vector of a rank-one term spans its block.
#include <algorithm>

#include "base/entries.hpp"
#include "sdp/presolve/reductions.hpp"

namespace specbundle::sdp {
namespace {

using Permutation = Eigen::PermutationMatrix<Eigen::Dynamic, Eigen::Dynamic, Index>;

class Renumbering final : public PointMap {
 public:
  /// The dropped indices go last.
  Renumbering(Permutation places, Index kept) : places_(std::move(places)), kept_(kept) {}

  // Both work in place, since a second copy of R would set the peak of memory.
  void forward(ReducedPoint& point) const override {
    if (point.factor.cols() == 0) return;
    point.factor = places_ * point.factor;
    point.factor.conservativeResize(kept_, Eigen::NoChange);
  }
  void back(ReducedPoint& point) const override {
    if (point.factor.cols() == 0) return;
    point.factor.conservativeResizeLike(Factor::Zero(places_.size(), point.factor.cols()));
    point.factor = places_.inverse() * point.factor;
  }

 private:
  Permutation places_;
  Index kept_;
};

/// For each index, the first of its component, or the order if nothing touches it.
std::vector<Index> find_components(const Reduced& reduced, bool whole_blocks) {
  DisjointSets sets(reduced.order());
  std::vector<Index> first(reduced.order(), reduced.order());
  const auto link = [&](Index one, Index other) {
    sets.join(one, other);
    first[one] = first[other] = 0;
  };
  for (Index i = 0; whole_blocks && i < reduced.order(); ++i) link(i, reduced.block_starts[reduced.block_of(i)]);
  for (const auto* entries : {&reduced.objective, &reduced.rows.entries}) {
    for (const Entry& entry : *entries) link(entry.row, entry.col);
  }
  for (const ImplicitTerm& term : reduced.terms) {
    for (Index k = 0, lead = -1; k < term.size; ++k) {
      if (term.op == nullptr && term.vector[k] == 0) continue;
      lead = lead < 0 ? k : lead;
      link(term.first + lead, term.first + k);
    }
  }
  for (Index i = 0; i < reduced.order(); ++i) first[i] = first[i] == 0 ? sets.find(i) : first[i];
  return first;
}

void move_term(const Reduced& reduced, const Permutation::IndicesType& place, ImplicitTerm& term) {
  if (term.op != nullptr) {
    term.first = place[term.first];
    return;
  }
  const Index lead = std::ranges::find_if(term.vector, [](double value) { return value != 0; }) - term.vector.begin();
  const Index block = reduced.block_of(place[term.first + lead]);
  Vector vector = Vector::Zero(reduced.block_order(block));
  for (Index k = lead; k < term.size; ++k) {
    if (term.vector[k] != 0) vector[place[term.first + k] - reduced.block_starts[block]] = term.vector[k];
  }
  term = {term.row, reduced.block_starts[block], vector.size(), term.weight, std::move(vector)};
}

}  // namespace

void split_components(Reduced& reduced, const PresolveSettings& settings) {
  const std::vector<Index> component = find_components(reduced, settings.expect_cuts);
  const Index order = reduced.order();
  std::vector<Index> next(order + 1);
  for (const Index first : component) ++next[first];
  reduced.block_starts = {0};
  for (Index first = 0; first <= order; ++first) {
    const Index members = std::exchange(next[first], reduced.order());
    if (members > 0 && first < order) reduced.block_starts.push_back(reduced.order() + members);
  }
  Permutation places(order);
  auto& place = places.indices();
  for (Index i = 0; i < order; ++i) place[i] = next[component[i]]++;
  for (ImplicitTerm& term : reduced.terms) move_term(reduced, place, term);
  if (reduced.order() == order && std::ranges::is_sorted(component)) return;
  for (auto* entries : {&reduced.objective, &reduced.rows.entries}) {
    for (Entry& entry : *entries)
      entry = {static_cast<int>(place[entry.row]), static_cast<int>(place[entry.col]), entry.value};
  }
  for (auto& halves : reduced.free_variables)
    halves = {static_cast<int>(place[halves[0]]), static_cast<int>(place[halves[1]])};
  // A half may have become the slack of its only row.
  std::erase_if(reduced.free_variables,
                [&](const auto& halves) { return std::ranges::max(halves) >= reduced.order(); });
  reduced.trail.push_back(std::make_unique<Renumbering>(std::move(places), reduced.order()));
}

}  // namespace specbundle::sdp
