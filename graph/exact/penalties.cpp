#include "graph/exact/penalties.hpp"

#include <algorithm>

namespace specbundle::graph {
namespace {

constexpr int pairs_among(int size) { return size * (size - 1) / 2; }

template <int Size>
SPECBUNDLE_KERNEL Penalties::Sums pull_all(std::span<const Inequality> run, const Penalties::Pair* pairs, const float* x,
                                           float* pulls) {
  const float penalty = TUNE(RHO, 0.1) * std::pow(3.0 / Size, TUNE(RHOP, 1));
  constexpr float kDiagonalPart = (Size - 1) / 2.0F;
  double squares = 0, slacks = 0, total = 0;
  for (const Inequality& inequality : run) {
    std::array<float, 2> halves = {kDiagonalPart, 0};
#pragma GCC unroll 64
    for (int k = 0; k < pairs_among(Size); ++k) halves[k % 2] += pairs[k].sign * x[pairs[k].place];
    pairs += pairs_among(Size);
    const float slack = halves[0] + halves[1];
    const float raw = inequality.multiplier - penalty * slack;
    const float pull = *pulls++ = (raw + std::abs(raw)) / 2;  // without a branch
    squares += pull * pull;
    slacks += pull * slack;
    total += pull;
  }
  return {squares / (2 * penalty), slacks, slacks - kDiagonalPart * total};
}

template <int Size>
SPECBUNDLE_KERNEL void spread_all(std::span<const float> pulls, const Penalties::Pair* pairs, float* matrix) {
  for (const float pull : pulls) {
    if (pull > 0) {
#pragma GCC unroll 64
      for (int k = 0; k < pairs_among(Size); ++k) matrix[pairs[k].place] -= pull * pairs[k].sign;
    }
    pairs += pairs_among(Size);
  }
}

}  // namespace

void Penalties::set(std::span<const Inequality> inequalities, int stride) {
  inequalities_ = inequalities;
  Index count = 0;
  for (const Inequality& inequality : inequalities) count += pairs_among(inequality.size);
  pairs_.resize(count);
  for (Pair* next = pairs_.data(); const Inequality& inequality : inequalities) {
    for (int k = 1; k < inequality.size; ++k) {
      const Member later = inequality.slots[k];
      for (const Member earlier : inequality.members().first(k))
        *next++ = {row_of(later) * stride + row_of(earlier), sign_of(later ^ earlier)};
    }
  }
}

/// Calls visit(size, first, count, pairs) for the inequalities of each size, which comes as a type.
template <int Size, typename Visit>
void Penalties::for_each_size(Visit visit, Index first, Index first_pair) const {
  const Index end = std::ranges::upper_bound(inequalities_, Size, {}, &Inequality::size) - inequalities_.begin();
  visit(std::integral_constant<int, Size>(), first, end - first, pairs_.data() + first_pair);
  if constexpr (Size < Inequality::kMostMembers)
    for_each_size<Size + 2>(visit, end, first_pair + (end - first) * pairs_among(Size));
}

Penalties::Sums Penalties::pull(const Panel& x, std::vector<float>& pulls) const {
  pulls.resize(inequalities_.size());
  Sums sums;
  for_each_size([&](auto size, Index first, Index count, const Pair* pairs) {
    const Sums more = pull_all<size>(inequalities_.subspan(first, count), pairs, x[0], pulls.data() + first);
    sums = {sums.value + more.value, sums.slacks + more.slacks, sums.pairs + more.pairs};
  });
  return sums;
}

void Penalties::spread(const std::vector<float>& pulls, Panel& matrix) const {
  for_each_size([&](auto size, Index first, Index count, const Pair* pairs) {
    spread_all<size>(std::span(pulls).subspan(first, count), pairs, matrix[0]);
  });
}

}  // namespace specbundle::graph
