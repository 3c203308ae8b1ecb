// The inner loops on a row-major factor whose width is a multiple of kLanes, in float or double.
// tests/sdp/kernels_test.cpp holds the plain versions.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <new>
#include <vector>

#include "base/huge_pages.hpp"
#include "base/instruction_sets.hpp"
#include "specbundle/types.hpp"

namespace specbundle::kernels {

inline constexpr Index kLanes = 8;

inline Index padded(Index columns) { return (columns + kLanes - 1) / kLanes * kLanes; }

/// The default fills a register of AVX2: GCC takes a wider pack through memory, at several times the cost. total() and
/// dot() are for that default.
template <typename T, Index Lanes = 32 / sizeof(T)>
struct Simd {
  static constexpr Index kStep = Lanes;
  using Pack [[gnu::vector_size(Lanes * sizeof(T)), gnu::aligned(sizeof(T)), gnu::may_alias]] = T;

  [[gnu::always_inline]] static const Pack& at(const T* data) { return *reinterpret_cast<const Pack*>(data); }
  [[gnu::always_inline]] static Pack& at(T* data) { return *reinterpret_cast<Pack*>(data); }

  [[gnu::always_inline]] static T total(const Pack& pack) {
    using Four [[gnu::vector_size(4 * sizeof(T))]] = T;
    Four four = {pack[0], pack[1], pack[2], pack[3]};
    if constexpr (Lanes == 8) four += Four{pack[4], pack[5], pack[6], pack[7]};
    return (four[0] + four[2]) + (four[1] + four[3]);
  }

  [[gnu::always_inline]] static T dot(const T* a, const T* b, Index width) {
    Pack sum = at(a) * at(b);
    for (Index c = Lanes; c < width; c += Lanes) sum += at(a + c) * at(b + c);
    return total(sum);
  }
};

/// Some rows of a sparse matrix. Column `origin` meets the first row of the factor.
template <typename T>
struct SparseRows {
  const std::int64_t* starts;
  const int* columns;
  const T* values;
  Index count;
  Index origin;
};

/// The first `packs` of each row, and at most Packs.
template <int Packs, typename T>
[[gnu::always_inline]] inline void multiply_panel(const SparseRows<T>& matrix, const T* in, Index width, T* out,
                                                  Index packs) {
  using S = Simd<T>;
  if constexpr (Packs > 1) {
    if (packs < Packs) return multiply_panel<Packs - 1>(matrix, in, width, out, packs);
  }
  for (Index row = 0; row < matrix.count; ++row, out += width) {
    typename S::Pack sums[Packs] = {};  // NOLINT(modernize-avoid-c-arrays)
    for (auto k = matrix.starts[row]; k < matrix.starts[row + 1]; ++k) {
      const T* source = in + (matrix.columns[k] - matrix.origin) * width;
#pragma GCC unroll 16
      for (Index p = 0; p < Packs; ++p) sums[p] += matrix.values[k] * S::at(source + p * S::kStep);
    }
#pragma GCC unroll 16
    for (Index p = 0; p < Packs; ++p) S::at(out + p * S::kStep) = sums[p];
  }
}

/// out = matrix * in
template <typename T>
SPECBUNDLE_KERNEL void multiply(SparseRows<T> matrix, const T* in, Index width, T* out) {
  for (Index c = 0; c < width; c += 8 * Simd<T>::kStep)
    multiply_panel<8>(matrix, in + c, width, out + c, (width - c) / Simd<T>::kStep);
}

/// Twelve sums fill the registers of AVX2. Rows beyond the last repeat it.
template <typename S, int Packs, typename T>
[[gnu::always_inline]] inline void multiply_tile(const T* matrix, Index rows, Index depth, const T* in, Index width,
                                                 T* out) {
  constexpr Index kRows = Packs == 1 ? 8 : 6;
  for (Index first = 0; first < rows; first += kRows) {
    typename S::Pack sums[kRows][Packs] = {};  // NOLINT(modernize-avoid-c-arrays)
    std::array<Index, kRows> places{};
    for (Index r = 0; r < kRows; ++r) places[r] = std::min(first + r, rows - 1);
    for (Index k = 0; k < depth; ++k) {
#pragma GCC unroll 16
      for (Index r = 0; r < kRows; ++r) {
#pragma GCC unroll 16
        for (Index p = 0; p < Packs; ++p)
          sums[r][p] += matrix[places[r] * depth + k] * S::at(in + k * width + p * S::kStep);
      }
    }
#pragma GCC unroll 16
    for (Index r = 0; r < kRows; ++r) {
#pragma GCC unroll 16
      for (Index p = 0; p < Packs; ++p) S::at(out + places[r] * width + p * S::kStep) = sums[r][p];
    }
  }
}

/// out = matrix * in, for a dense row-major matrix. BLAS would copy all of `in` for each few rows.
template <typename T>
void multiply_full(const T* matrix, Index rows, Index depth, const T* in, Index width, T* out) {
  run_on(best_instruction_set(), [&](auto set) SPECBUNDLE_INLINED {
    using Narrow = Simd<T>;
    using Wide = std::conditional_t<set() == InstructionSet::avx512, Simd<T, 2 * Narrow::kStep>, Narrow>;
    Index c = 0;
    for (; c + 2 * Wide::kStep <= width; c += 2 * Wide::kStep)
      multiply_tile<Wide, 2>(matrix, rows, depth, in + c, width, out + c);
    for (; c + Wide::kStep <= width; c += Wide::kStep)
      multiply_tile<Wide, 1>(matrix, rows, depth, in + c, width, out + c);
    if (c < width) multiply_tile<Narrow, 1>(matrix, rows, depth, in + c, width, out + c);
  });
}

struct Pair {
  int row;
  int col;
};

/// out[k] = factor.row(pairs[k].row) . factor.row(pairs[k].col)
template <typename T>
SPECBUNDLE_KERNEL void pair_products(const Pair* pairs, Index count, const T* factor, Index width, T* out) {
  for (Index k = 0; k < count; ++k)
    out[k] = Simd<T>::dot(factor + pairs[k].row * width, factor + pairs[k].col * width, width);
}

/// The factors' columns take turns among kLanes products G = left right'. Adds G(i,j) + G(j,i) of each to out.row(k).
template <typename T>
SPECBUNDLE_KERNEL void add_lane_products(const Pair* pairs, Index count, const T* left, const T* right, Index width,
                                         T* out) {
  using S = Simd<T>;
  constexpr Index kPacks = kLanes / S::kStep;
  for (Index k = 0; k < count; ++k, out += kLanes) {
    const Index i = pairs[k].row * width;
    const Index j = pairs[k].col * width;
    typename S::Pack sums[2 * kPacks] = {};  // NOLINT(modernize-avoid-c-arrays)
    for (Index c = 0; c < width; c += kLanes) {
#pragma GCC unroll 16
      for (Index p = 0; p < kPacks; ++p) {
        const Index at = c + p * S::kStep;
        sums[p] += S::at(left + i + at) * S::at(right + j + at);
        sums[kPacks + p] += S::at(left + j + at) * S::at(right + i + at);
      }
    }
#pragma GCC unroll 16
    for (Index p = 0; p < kPacks; ++p) S::at(out + p * S::kStep) += sums[p] + sums[kPacks + p];
  }
}

/// out[i] = a.row(i) . b.row(i)
template <typename T>
SPECBUNDLE_KERNEL void row_products(const T* a, const T* b, Index rows, Index width, T* out) {
  for (Index i = 0; i < rows; ++i) out[i] = Simd<T>::dot(a + i * width, b + i * width, width);
}

/// out += weights * row
template <typename T>
SPECBUNDLE_KERNEL void add_outer(const T* weights, const T* row, Index rows, Index width, T* out) {
  using S = Simd<T>;
  for (Index i = 0; i < rows; ++i, out += width) {
    const T weight = weights[i];
    for (Index c = 0; c < width; c += S::kStep) S::at(out + c) += weight * S::at(row + c);
  }
}

/// out = weights' in
template <typename T>
SPECBUNDLE_KERNEL void sum_rows(const T* weights, const T* in, Index rows, Index width, T* out) {
  using S = Simd<T>;
  for (Index c = 0; c < width; c += S::kStep) {
    typename S::Pack sum = {};
    for (Index i = 0; i < rows; ++i) sum += weights[i] * S::at(in + i * width + c);
    S::at(out + c) = sum;
  }
}

/// values[i] = lengths[i] / sqrt(values[i])
template <typename T>
SPECBUNDLE_KERNEL void rescaling(const T* lengths, Index size, T* values) {
#pragma omp simd
  for (Index i = 0; i < size; ++i) values[i] = lengths[i] / std::sqrt(values[i]);
}

/// out = a x + b y, where `out` may be x or y.
template <typename T>
SPECBUNDLE_KERNEL void combine(T a, const T* x, T b, const T* y, Index size, T* out) {
#pragma omp simd
  for (Index i = 0; i < size; ++i) out[i] = a * x[i] + b * y[i];
}

/// z = a x + b y + c z
template <typename T>
SPECBUNDLE_KERNEL void combine(T a, const T* x, T b, const T* y, T c, Index size, T* z) {
#pragma omp simd
  for (Index i = 0; i < size; ++i) z[i] = a * x[i] + b * y[i] + c * z[i];
}

/// `size` is a multiple of kLanes.
template <typename T>
SPECBUNDLE_KERNEL T dot(const T* x, const T* y, Index size) {
  using S = Simd<T>;
  constexpr Index kChains = 4;          // independent sums, to hide the latency of each
  typename S::Pack sums[kChains] = {};  // NOLINT(modernize-avoid-c-arrays)
  Index i = 0;
  for (; i + kChains * S::kStep <= size; i += kChains * S::kStep) {
#pragma GCC unroll 16
    for (Index k = 0; k < kChains; ++k) sums[k] += S::at(x + i + k * S::kStep) * S::at(y + i + k * S::kStep);
  }
  for (; i < size; i += S::kStep) sums[0] += S::at(x + i) * S::at(y + i);
  return S::total((sums[0] + sums[1]) + (sums[2] + sums[3]));
}

/// Starts arrays on a cache line, so that no pack straddles two.
template <typename T>
struct CacheAligned {
  using value_type = T;

  CacheAligned() = default;
  template <typename U>
  explicit CacheAligned(const CacheAligned<U>& /*other*/) {}

  static std::align_val_t alignment(std::size_t count) {
    return std::align_val_t{count * sizeof(T) >= kHugePage ? kHugePage : 64};
  }

  T* allocate(std::size_t count) {
    void* const data = ::operator new(count * sizeof(T), alignment(count));
    prefer_huge_pages(data, count * sizeof(T));
    return static_cast<T*>(data);
  }
  void deallocate(T* data, std::size_t count) { ::operator delete(data, alignment(count)); }
  bool operator==(const CacheAligned&) const = default;
};

template <typename T>
using Array = std::vector<T, CacheAligned<T>>;

}  // namespace specbundle::kernels
