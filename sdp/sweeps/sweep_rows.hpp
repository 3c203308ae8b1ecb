// R as the sweeps store it. A row is a whole number of panels, and is worked on in packs of 4, 8 or 16 floats.
#pragma once

#include <utility>

#include "sdp/sweeps/coloured_matrix.hpp"

namespace specbundle::sdp::sweep_kernels {

/// The rows that are next to move are fetched this early. R is padded for it.
inline constexpr Index kEntriesAhead = 4096;

/// A copy of a matrix's pointers stays in registers. Its own would be read again after each store.
struct MatrixView {
  explicit MatrixView(const ColouredMatrix& matrix)
      : starts(matrix.starts.data()), columns(matrix.columns.data()), values(matrix.values.data()) {}

  /// Beside the streams of R, the processor's own prefetching falls behind on these three.
  [[gnu::always_inline]] void prefetch_beyond(Index row) const {
    __builtin_prefetch(starts + row + ColouredMatrix::kLookAhead);
    __builtin_prefetch(columns + starts[row] + ColouredMatrix::kPadding);
    __builtin_prefetch(values + starts[row] + ColouredMatrix::kPadding);
  }

  const std::int64_t* starts;
  const int* columns;
  const float* values;
};

/// Rows of floats, or of 16-bit fractions.
template <typename Entry, Index Lanes>
struct Rows {
  static constexpr Index kLanes = Lanes;
  static constexpr bool kCoarse = std::is_integral_v<Entry>;
  static constexpr float kSteps = kCoarse ? 32767 : 1;  // in a length of 1
  using Floats = kernels::Simd<float, Lanes>;
  using Entries = kernels::Simd<Entry, Lanes>;
  using Pack = typename Floats::Pack;
  using Integers = typename kernels::Simd<std::int32_t, Lanes>::Pack;

  /// In steps.
  [[gnu::always_inline]] static void load(const Entry* from, Pack& pack) {
    if constexpr (kCoarse) {
      widen(Entries::at(from), pack, std::make_index_sequence<Lanes>());
    } else {
      pack = Entries::at(from);
    }
  }

  [[gnu::always_inline]] static void store(const Pack& pack, Entry* to) {
    if constexpr (kCoarse) {
      constexpr float kRounder = 0x1.8p23F;  // Adding it leaves the nearest integer in the lowest bits.
      Entries::at(to) = __builtin_convertvector(Integers(pack + kRounder), typename Entries::Pack);
    } else {
      Entries::at(to) = pack;
    }
  }

  // GCC 12 makes one instruction of this list, and four of a conversion.
  template <std::size_t... Lane>
  [[gnu::always_inline]] static void widen(const typename Entries::Pack& entries, Pack& pack,
                                           std::index_sequence<Lane...> /*lanes*/) {
    pack = __builtin_convertvector(Integers{entries[Lane]...}, Pack);
  }

  [[gnu::always_inline]] void read(Index row, float* out) const {
    for (Index c = 0; c < width; c += Lanes) {
      load(entries + row * width + c, Floats::at(out + c));
      Floats::at(out + c) *= 1 / kSteps;
    }
  }

  /// The row becomes a x + b y.
  [[gnu::always_inline]] void write(Index row, float a, const float* x, float b, const float* y) const {
    for (Index c = 0; c < width; c += Lanes)
      store(kSteps * a * Floats::at(x + c) + kSteps * b * Floats::at(y + c), entries + row * width + c);
  }

  /// pull = (C R)_row, in steps.
  [[gnu::always_inline]] void gather(MatrixView matrix, Index row, float* pull) const {
    // A large expander ends on this width. Memory serves its rows faster in one piece than in three.
    if (Lanes == 16 && width == 14 * Lanes) return gather_packs<14>(matrix, row, 0, pull);
    Index c = 0;
    for (; c + 8 * Lanes <= width; c += 8 * Lanes) gather_packs<8>(matrix, row, c, pull);
    if ((width & (4 * Lanes)) != 0) gather_packs<4>(matrix, row, std::exchange(c, c + 4 * Lanes), pull);
    if ((width & (2 * Lanes)) != 0) gather_packs<2>(matrix, row, std::exchange(c, c + 2 * Lanes), pull);
    if ((width & Lanes) != 0) gather_packs<1>(matrix, row, c, pull);
  }

  template <Index Packs>
  [[gnu::always_inline]] void gather_packs(MatrixView matrix, Index row, Index first, float* pull) const {
    constexpr Index kEntriesInLine = 64 / sizeof(Entry);
    constexpr Index kAhead = Packs == 1 ? ColouredMatrix::kLookAhead : 24;  // Longer rows take longer to add.
    constexpr int kCacheLevel = Packs == 1 ? 3 : 2;  // They would also flood the first-level cache.
    const auto [starts, columns, values] = matrix;
    Pack sums[Packs] = {};  // NOLINT(modernize-avoid-c-arrays)
#pragma GCC unroll 2
    for (auto k = starts[row]; k < starts[row + 1]; ++k) {
      const Entry* const ahead = entries + columns[k + kAhead] * width + first;
      for (Index c = 0; c < Packs * Lanes; c += kEntriesInLine) __builtin_prefetch(ahead + c, 0, kCacheLevel);
#pragma GCC unroll 16
      for (Index p = 0; p < Packs; ++p) {
        Pack pack;
        load(entries + columns[k] * width + first + p * Lanes, pack);
        sums[p] += values[k] * pack;
      }
    }
#pragma GCC unroll 16
    for (Index p = 0; p < Packs; ++p) Floats::at(pull + first + p * Lanes) = sums[p];
  }

  Entry* entries;
  Index width;
};

}  // namespace specbundle::sdp::sweep_kernels
