#include "graph/exact/penalties.hpp"

#include <algorithm>

namespace specbundle::graph {
namespace {

// A larger inequality has more entries, and would otherwise be stiffer than a triangle.
float penalty_of(int size, float base) { return base * 3 / static_cast<float>(size); }

/// Calls visit(k, l) for all l < k < Size, unrolled.
template <int Size, typename Visit>
[[gnu::always_inline]] inline void for_each_member_pair(Visit visit) {
#pragma GCC unroll 16
  for (int k = 1; k < Size; ++k) {
#pragma GCC unroll 16
    for (int l = 0; l < k; ++l) visit(k, l);
  }
}

template <int Size>
void apply_from_size(std::span<const Inequality> inequalities, float base, const Panel& x, float* pulls, Panel& matrix,
                     PenaltySums& sums) {
  const Index count = std::ranges::upper_bound(inequalities, Size, {}, &Inequality::size) - inequalities.begin();
  const float penalty = penalty_of(Size, base);
  constexpr float kDiagonalPart = (Size - 1) / 2.0F;
  const Index stride = x.stride();
  const float* const entries = x[0];
  double squares = 0, slacks = 0, total = 0;
  for (Index at = 0; at < count; ++at) {
    const auto& members = inequalities[at].slots;
    std::array<float, Size> fields = {};
    for_each_member_pair<Size>([&](int k, int l) {
      const float term = sign_of(members[l]) * (entries + row_of(members[k]) * stride)[row_of(members[l])];
      fields[k] = l == 0 ? term : fields[k] + term;
    });
    float slack = kDiagonalPart;
#pragma GCC unroll 16
    for (int k = 1; k < Size; ++k) slack += sign_of(members[k]) * fields[k];
    const float raw = inequalities[at].multiplier - penalty * slack;
    const float pull = pulls[at] = (raw + std::abs(raw)) / 2;  // without a branch
    squares += pull * pull;
    slacks += pull * slack;
    total += pull;
  }
  float* const targets = matrix[0];
  for (Index at = 0; at < count; ++at) {
    if (pulls[at] == 0) continue;
    const auto& members = inequalities[at].slots;
    std::array<float, Size> signs;
#pragma GCC unroll 16
    for (int k = 0; k < Size; ++k) signs[k] = sign_of(members[k]);
    for_each_member_pair<Size>([&, pull = pulls[at]](int k, int l) {
      (targets + row_of(members[k]) * stride)[row_of(members[l])] -= pull * signs[k] * signs[l];
    });
  }
  sums = {sums.value + squares / (2 * penalty), sums.slacks + slacks, sums.pairs + slacks - kDiagonalPart * total};
  if constexpr (Size < Inequality::kMostMembers)
    apply_from_size<Size + 2>(inequalities.subspan(count), base, x, pulls + count, matrix, sums);
}

}  // namespace

PenaltySums apply_penalties(std::span<const Inequality> inequalities, float base, const Panel& x,
                            std::vector<float>& pulls, Panel& matrix) {
  pulls.resize(inequalities.size());
  PenaltySums sums;
  apply_from_size<3>(inequalities, base, x, pulls.data(), matrix, sums);
  return sums;
}

float mean_stiffness(std::span<const Inequality> inequalities, float base, int order) {
  float total = 0;
  for (int size = 3; size <= Inequality::kMostMembers; size += 2) {
    const auto count = std::ranges::count(inequalities, size, &Inequality::size);
    total += penalty_of(size, base) * static_cast<float>(count * size * (size - 1));
  }
  return total / static_cast<float>(order * (order - 1));
}

}  // namespace specbundle::graph
