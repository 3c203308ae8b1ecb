// The inner loops of a node's search, on a factor with Packs * 8 floats in each row.
#pragma once

#include <bit>

#include "base/kernels.hpp"
#include "graph/exact/inequality.hpp"

namespace specbundle::graph {

using Floats = kernels::Simd<float>;
using kernels::kLanes;

/// out = matrix * in, for `Rows` rows of a matrix with `order` columns.
template <int Packs, int Rows>
[[gnu::always_inline]] inline void multiply_rows(const float* matrix, Index order, const float* in, float* out) {
  Floats::Pack sums[Rows * Packs] = {};  // NOLINT(modernize-avoid-c-arrays)
  for (Index k = 0; k < order; ++k, in += Packs * kLanes) {
#pragma GCC unroll 12
    for (int at = 0; at < Rows * Packs; ++at)
      sums[at] += matrix[at / Packs * order + k] * Floats::at(in + at % Packs * kLanes);
  }
#pragma GCC unroll 12
  for (int at = 0; at < Rows * Packs; ++at) Floats::at(out + at * kLanes) = sums[at];
}

/// out = matrix * in
template <int Packs>
SPECBUNDLE_KERNEL void multiply_dense(const float* matrix, Index order, const float* in, float* out) {
  constexpr int kRows = Packs <= 3 ? 4 : 2;  // as many as leave the sums in registers
  Index row = 0;
  for (; row + kRows <= order; row += kRows)
    multiply_rows<Packs, kRows>(matrix + row * order, order, in, out + row * Packs * kLanes);
  for (; row < order; ++row) multiply_rows<Packs, 1>(matrix + row * order, order, in, out + row * Packs * kLanes);
}

/// Adds the gradient of the inequalities' penalties, and returns their sum. The slack of one is (|R'b|^2 - 1) / 2, and
/// its pull is max(0, multiplier - penalty * slack), where `penalties` has an entry for each size.
template <int Packs>
SPECBUNDLE_KERNEL double add_pulls(std::span<const Inequality> inequalities, const float* penalties, const float* rows,
                                   float* gradient, float* pulls) {
  constexpr Index kWidth = Packs * kLanes;
  double value = 0;
  for (const Inequality& inequality : inequalities) {
    Floats::Pack sum[Packs] = {};  // NOLINT(modernize-avoid-c-arrays)
    for (const Member member : inequality.members()) {
#pragma GCC unroll 6
      for (int p = 0; p < Packs; ++p)
        sum[p] += sign_of(member) * Floats::at(rows + row_of(member) * kWidth + p * kLanes);
    }
    Floats::Pack squares = sum[0] * sum[0];
#pragma GCC unroll 6
    for (int p = 1; p < Packs; ++p) squares += sum[p] * sum[p];
    const float penalty = penalties[inequality.size];
    *pulls = std::max(0.0F, inequality.multiplier - penalty * (Floats::total(squares) - 1) / 2);
    const float pull = *pulls++;
    if (pull == 0) continue;
    value += pull * pull / (2 * penalty);
#pragma GCC unroll 6
    for (int p = 0; p < Packs; ++p) sum[p] *= pull;
    for (const Member member : inequality.members()) {
#pragma GCC unroll 6
      for (int p = 0; p < Packs; ++p)
        Floats::at(gradient + row_of(member) * kWidth + p * kLanes) -= sign_of(member) * sum[p];
    }
  }
  return value;
}

}  // namespace specbundle::graph
