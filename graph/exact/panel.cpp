#include "graph/exact/panel.hpp"

#include <lapack.h>

#include <algorithm>

namespace specbundle::graph {
namespace {

using Floats = kernels::Simd<float>;
using kernels::kLanes;

/// A matrix whose entry (i, k) is at data[i * down + k * across].
struct Strided {
  const float* data;
  Index down, across;
};

template <int Rows, int Packs>
[[gnu::always_inline]] inline void multiply_tile(Strided left, const Panel& right, Index row, Index col, Panel& out) {
  Floats::Pack sums[Rows * Packs] = {};  // NOLINT(modernize-avoid-c-arrays)
  const float* factors = left.data + row * left.down;
  const float* source = right[0] + col;
  for (Index k = right.rows(); k > 0; --k, factors += left.across, source += right.stride()) {
#pragma GCC unroll 12
    for (int at = 0; at < Rows * Packs; ++at)
      sums[at] += factors[at / Packs * left.down] * Floats::at(source + at % Packs * kLanes);
  }
  float* const target = out[row] + col;
  const Index stride = out.stride();
#pragma GCC unroll 12
  for (int at = 0; at < Rows * Packs; ++at) Floats::at(target + at / Packs * stride + at % Packs * kLanes) = sums[at];
}

template <int Rows>
[[gnu::always_inline]] inline void multiply_band(Strided left, const Panel& right, Index row, Index end, Panel& out) {
  Index col = 0;
  for (; end - col > 4 * kLanes || end - col == 3 * kLanes; col += 3 * kLanes) multiply_tile<Rows, 3>(left, right, row, col, out);
  for (; end - col >= 2 * kLanes; col += 2 * kLanes) multiply_tile<Rows, 2>(left, right, row, col, out);
  if (col < end) multiply_tile<Rows, 1>(left, right, row, col, out);
}

SPECBUNDLE_KERNEL void multiply_strided(Strided left, const Panel& right, bool in_full, Panel& out) {
  constexpr int kBand = 4;  // With three packs, its sums fill most of the registers.
  Index row = 0;
  for (; row + kBand <= out.rows(); row += kBand)
    multiply_band<kBand>(left, right, row, in_full ? out.stride() : kernels::padded(row + kBand), out);
  for (; row < out.rows(); ++row) multiply_band<1>(left, right, row, out.stride(), out);
}

SPECBUNDLE_KERNEL void combine_packs(const float* a, float factor, const float* b, Index size, float* out) {
  for (Index k = 0; k < size; k += kLanes) Floats::at(out + k) = Floats::at(a + k) + factor * Floats::at(b + k);
}

SPECBUNDLE_KERNEL void normalise_packs(float* a, Index size, Index stride) {
  for (Index col = 0; col < stride; col += kLanes) {
    Floats::Pack scales = {};
    for (Index k = col; k < size; k += stride) scales += Floats::at(a + k) * Floats::at(a + k);
    for (Index lane = 0; lane < kLanes; ++lane) scales[lane] = 1 / std::sqrt(scales[lane] + 1e-30F);
    for (Index k = col; k < size; k += stride) Floats::at(a + k) *= scales;
  }
}

SPECBUNDLE_KERNEL void project_packs(const float* units, float* a, Index size, Index stride, float* parts) {
  for (Index col = 0; col < stride; col += kLanes) {
    Floats::Pack part = {};
    for (Index k = col; k < size; k += stride) part += Floats::at(units + k) * Floats::at(a + k);
    for (Index k = col; k < size; k += stride) Floats::at(a + k) -= part * Floats::at(units + k);
    Floats::at(parts + col) = part;
  }
}

}  // namespace

void multiply(const Panel& left, const Panel& right, Panel& out) {
  multiply_strided({left[0], left.stride(), 1}, right, true, out);
}

void gram(const Panel& a, bool in_full, Panel& out) { multiply_strided({a[0], 1, a.stride()}, a, in_full, out); }

void combine(const Panel& a, float factor, const Panel& b, Panel& out) {
  combine_packs(a[0], factor, b[0], a.size(), out[0]);
}

float inner(const Panel& a, const Panel& b) { return kernels::dot(a[0], b[0], a.size()); }

void normalise_columns(Panel& a) { normalise_packs(a[0], a.size(), a.stride()); }

void project_columns(const Panel& units, Panel& a, Panel& parts) {
  project_packs(units[0], a[0], a.size(), a.stride(), parts[0]);
}

void mirror(Panel& a) {
  const Index stride = a.stride();
  float* const data = a[0];
  for (Index row = 0; row < a.rows(); ++row) {
#pragma GCC unroll 4
    for (Index col = 0; col < row; ++col) data[col * stride + row] = data[row * stride + col];
  }
}

bool invert_definite(Panel& a) {
  const int order = a.rows();
  const int stride = a.stride();
  int info = 0;
  LAPACK_spotrf("U", &order, a[0], &stride, &info);
  if (info == 0) LAPACK_spotri("U", &order, a[0], &stride, &info);
  mirror(a);
  return info == 0;
}

}  // namespace specbundle::graph
