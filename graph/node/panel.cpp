#include "graph/node/panel.hpp"

#include <algorithm>

namespace specbundle::graph {
namespace {

constexpr int kBand = Panel::kTileRows;

/// A matrix whose entry (i, k) is at data[i * down + k * across].
struct Strided {
  const float* data;
  Index down, across;
};

template <int Lanes, int Packs>
[[gnu::always_inline]] inline void multiply_tile(Strided left, const Panel& right, Index row, Index col, Panel& out) {
  using S = kernels::Simd<float, Lanes>;
  typename S::Pack sums[kBand * Packs] = {};  // NOLINT(modernize-avoid-c-arrays)
  const float* factors = left.data + row * left.down;
  const float* source = right[0] + col;
  for (Index k = right.rows(); k > 0; --k, factors += left.across, source += right.stride()) {
#pragma GCC unroll 16
    for (Index at = 0; at < Index{kBand} * Packs; ++at)
      sums[at] += factors[at / Packs * left.down] * S::at(source + at % Packs * Lanes);
  }
  float* const target = out[row] + col;
  const Index stride = out.stride();
#pragma GCC unroll 16
  for (Index at = 0; at < Index{kBand} * Packs; ++at)
    S::at(target + at / Packs * stride + at % Packs * Lanes) = sums[at];
}

// The sums of a tile fill most of the registers, and AVX-512 has twice as many.
void multiply_strided(Strided left, const Panel& right, bool in_full, Panel& out) {
  with_lanes([&](auto lanes) {
    constexpr int kLanes = lanes;
    for (Index row = 0; row < out.rows(); row += kBand) {
      Index col = 0;
      const auto tiles = [&](auto packs) {
        const Index end = in_full ? out.cols() : row + kBand;
        for (; col + Index{packs - 1} * kLanes < end; col += Index{packs} * kLanes)
          multiply_tile<kLanes, packs>(left, right, row, col, out);
      };
      if constexpr (kLanes == 16) tiles(std::integral_constant<int, 4>());
      tiles(std::integral_constant<int, 3>());
      tiles(std::integral_constant<int, 2>());
      tiles(std::integral_constant<int, 1>());
    }
  });
}

}  // namespace

Panel panel_of(const Matrix& matrix) {
  Panel panel(static_cast<int>(matrix.rows()), static_cast<int>(matrix.cols()));
  for (int row = 0; row < panel.rows(); ++row) std::copy_n(matrix.row(row).begin(), panel.cols(), panel[row]);
  return panel;
}

Matrix matrix_of(const Panel& panel) {
  Matrix matrix(panel.rows(), panel.cols());
  for (int row = 0; row < panel.rows(); ++row) std::copy_n(panel[row], panel.cols(), matrix.row(row).begin());
  return matrix;
}

void multiply(const Panel& left, const Panel& right, Panel& out) {
  multiply_strided({left[0], left.stride(), 1}, right, true, out);
}

void lower_gram(const Panel& a, Panel& out) { multiply_strided({a[0], 1, a.stride()}, a, false, out); }

void combine(const Panel& a, float factor, const Panel& b, Panel& out) {
  with_lanes([x = a[0], factor, y = b[0], size = a.size(), z = out[0]](auto lanes) {
    using S = kernels::Simd<float, lanes>;
    for (Index k = 0; k < size; k += lanes) S::at(z + k) = S::at(x + k) + factor * S::at(y + k);
  });
}

float inner(const Panel& a, const Panel& b) {
  return with_lanes([&](auto lanes) {
    using S = kernels::Simd<float, lanes>;
    typename S::Pack sums[kBand] = {};  // NOLINT(modernize-avoid-c-arrays)
    for (Index k = 0; k < a.size(); k += Index{kBand} * lanes) {
#pragma GCC unroll 4
      for (Index at = 0; at < kBand; ++at) sums[at] += S::at(a[0] + k + at * lanes) * S::at(b[0] + k + at * lanes);
    }
    const typename S::Pack sum = (sums[0] + sums[1]) + (sums[2] + sums[3]);
    float total = 0;
    for (int lane = 0; lane < lanes; ++lane) total += sum[lane];
    return total;
  });
}

void normalise_columns(Panel& a) {
  with_lanes([x = a[0], size = a.size(), stride = a.stride()](auto lanes) {
    using S = kernels::Simd<float, lanes>;
    for (Index col = 0; col < stride; col += lanes) {
      typename S::Pack scales = {};
      for (Index k = col; k < size; k += stride) scales += S::at(x + k) * S::at(x + k);
      for (int lane = 0; lane < lanes; ++lane) scales[lane] = 1 / std::sqrt(scales[lane] + 1e-30F);
      for (Index k = col; k < size; k += stride) S::at(x + k) *= scales;
    }
  });
}

void project_columns(const Panel& units, Panel& a, Panel& parts) {
  with_lanes([u = units[0], x = a[0], size = a.size(), stride = a.stride(), lengths = parts[0]](auto lanes) {
    using S = kernels::Simd<float, lanes>;
    for (Index col = 0; col < stride; col += lanes) {
      typename S::Pack part = {};
      for (Index k = col; k < size; k += stride) part += S::at(u + k) * S::at(x + k);
      for (Index k = col; k < size; k += stride) S::at(x + k) -= part * S::at(u + k);
      S::at(lengths + col) = part;
    }
  });
}

void mirror(Panel& a) {
  using S = kernels::Simd<float, 4>;
  static_assert(kBand == 4);
  const Index stride = a.stride();
  float* const data = a[0];
  for (Index row = 0, rows = a.rows(); row < rows; row += kBand) {
    for (Index col = 0; col < row; col += kBand) {
      const auto from = [&](Index k) { return S::at(data + (row + k) * stride + col); };
      const auto to = [&](Index k) -> S::Pack& { return S::at(data + (col + k) * stride + row); };
      const S::Pack top_left = __builtin_shufflevector(from(0), from(1), 0, 4, 1, 5);
      const S::Pack top_right = __builtin_shufflevector(from(0), from(1), 2, 6, 3, 7);
      const S::Pack low_left = __builtin_shufflevector(from(2), from(3), 0, 4, 1, 5);
      const S::Pack low_right = __builtin_shufflevector(from(2), from(3), 2, 6, 3, 7);
      to(0) = __builtin_shufflevector(top_left, low_left, 0, 1, 4, 5);
      to(1) = __builtin_shufflevector(top_left, low_left, 2, 3, 6, 7);
      to(2) = __builtin_shufflevector(top_right, low_right, 0, 1, 4, 5);
      to(3) = __builtin_shufflevector(top_right, low_right, 2, 3, 6, 7);
    }
    for (Index i = row + 1; i < row + kBand; ++i) {
      for (Index j = row; j < i; ++j) data[j * stride + i] = data[i * stride + j];
    }
  }
}

// By Gauss and Jordan. The extra 1 in the pivot's row makes the update of each other row set its entry in the column.
bool invert_definite(Panel& a) {
  return with_lanes([data = a[0], order = a.rows(), stride = Index{a.stride()}](auto lanes) {
    using S = kernels::Simd<float, lanes>;
    for (Index k = 0; k < order; ++k) {
      float* const pivots = data + k * stride;
      if (!(pivots[k] > 0)) return false;
      const float inverse = 1 / pivots[k];
      for (Index col = 0; col < stride; col += lanes) S::at(pivots + col) *= inverse;
      pivots[k] = 1 + inverse;
      for (float* row = data; row < data + order * stride; row += stride) {
        if (row == pivots) continue;
        const float factor = row[k];
        for (Index col = 0; col < stride; col += lanes) S::at(row + col) -= factor * S::at(pivots + col);
      }
      pivots[k] = inverse;
    }
    return true;
  });
}

}  // namespace specbundle::graph
