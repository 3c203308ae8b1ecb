// The inner loops of a sweep. A row of R is a whole number of panels, and is worked on in packs of 8 or 16 floats.
#pragma once

#include <array>
#include <utility>

#include "sdp/search/coloured_matrix.hpp"

namespace specbundle::sdp::sweep_kernels {

inline constexpr Index kPanel = 16;

/// The rows that are next to move are fetched this early. R is padded for it.
inline constexpr Index kEntriesAhead = 4096;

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

  /// pull = (C R)_row
  [[gnu::always_inline]] void gather(const ColouredMatrix& matrix, Index row, float* pull) const {
    Index c = 0;
    for (; c + 8 * Lanes <= width; c += 8 * Lanes) gather_packs<8>(matrix, row, c, pull);
    if ((width & (4 * Lanes)) != 0) gather_packs<4>(matrix, row, std::exchange(c, c + 4 * Lanes), pull);
    if ((width & (2 * Lanes)) != 0) gather_packs<2>(matrix, row, std::exchange(c, c + 2 * Lanes), pull);
    if ((width & Lanes) != 0) gather_packs<1>(matrix, row, c, pull);
  }

  template <Index Packs>
  [[gnu::always_inline]] void gather_packs(const ColouredMatrix& matrix, Index row, Index first, float* pull) const {
    constexpr Index kEntriesInLine = 64 / sizeof(Entry);
    constexpr Index kAhead = Packs == 1 ? ColouredMatrix::kLookAhead : 24;  // Longer rows take longer to add.
    const int* const columns = matrix.columns.data();
    const float* const values = matrix.values.data();
    Pack sums[Packs] = {};  // NOLINT(modernize-avoid-c-arrays)
    for (auto k = matrix.starts[row]; k < matrix.starts[row + 1]; ++k) {
      const Entry* const ahead = entries + columns[k + kAhead] * width + first;
      for (Index c = 0; c < Packs * Lanes; c += kEntriesInLine) __builtin_prefetch(ahead + c, 0, 2);
#pragma GCC unroll 8
      for (Index p = 0; p < Packs; ++p) {
        Pack pack;
        load(entries + columns[k] * width + first + p * Lanes, pack);
        sums[p] += values[k] * pack;
      }
    }
#pragma GCC unroll 8
    for (Index p = 0; p < Packs; ++p) Floats::at(pull + first + p * Lanes) = sums[p] * (1 / kSteps);
  }

  Entry* entries;
  Index width;
};

template <typename Rows>
SPECBUNDLE_KERNEL void read_row(Rows rows, Index row, float* out) {
  rows.read(row, out);
}

template <typename Rows>
SPECBUNDLE_KERNEL void write_unit_row(Rows rows, Index row, const float* x) {
  rows.write(row, 1 / std::sqrt(kernels::Simd<float>::dot(x, x, rows.width)), x, 0, x);
}

/// The term -penalty u u' of C, for the matrix's null vector u.
struct Hold {
  double penalty;
  double* leak;  ///< sum u_i R_i
};

/// Where a row goes: along * pull + back * own has length 1.
struct Move {
  float along;
  float back;
  float rise;
};

[[gnu::always_inline]] inline Move move_for(float relaxation, float pull_squares, float product, float own_squares) {
  // A row that nothing pulls stays where it is.
  const float step = pull_squares > 1e-30F ? relaxation : 0;
  const float along = step / std::sqrt(pull_squares + 1e-37F);
  const float back = 1 - step;
  const float scale = 1 / std::sqrt(step * step + 2 * along * back * product + back * back * own_squares);
  return {scale * along, scale * back, 2 * (scale * along * pull_squares + (scale * back - 1) * product)};
}

/// Puts the sums of a square's rows into its first row, in a third of the steps that separate sums take.
template <std::size_t... Lane>
[[gnu::always_inline]] inline void sum_rows_of_square(float* square, std::index_sequence<Lane...> /*lanes*/) {
  constexpr Index kLanes = sizeof...(Lane);
  using Floats = kernels::Simd<float, kLanes>;
#pragma GCC unroll 4
  for (Index count = kLanes / 2; count > 0; count /= 2) {
#pragma GCC unroll 8
    for (Index i = 0; i < count; ++i) {
      const auto& a = Floats::at(square + 2 * i * kLanes);
      const auto& b = Floats::at(square + (2 * i + 1) * kLanes);
      Floats::at(square + i * kLanes) =
          __builtin_shufflevector(a, b, (2 * Lane)...) + __builtin_shufflevector(a, b, (2 * Lane + 1)...);
    }
  }
}

/// Scratch arrays hold this many pairs of rows.
inline constexpr Index kLargestBatch = 16;

/// Moves rows of one colour, a batch at a time so that their square roots share an instruction. Returns the rise.
/// A `Width` other than 0 is the rows' own.
template <Index Width, typename Rows>
SPECBUNDLE_KERNEL double relax_rows(const ColouredMatrix& matrix, Index first, Index end, float relaxation, Rows rows,
                                    float* scratch) {
  using Floats = typename Rows::Floats;
  constexpr Index kLanes = Rows::kLanes;
  if constexpr (Width > 0) rows.width = Width;
  alignas(64) std::array<float, kLanes*kLanes> pulls = {}, products = {}, owns = {};
  double rise = 0;
  for (; first < end; first += kLanes) {
    const Index count = std::min(kLanes, end - first);
    for (Index i = 0; i < count; ++i) {
      float* const pull = scratch + 2 * i * rows.width;
      float* const own = pull + rows.width;
      rows.gather(matrix, first + i, pull);
      rows.read(first + i, own);
      typename Rows::Pack pull_squares = {}, product = {}, own_squares = {};
      for (Index c = 0; c < rows.width; c += kLanes) {
        pull_squares += Floats::at(pull + c) * Floats::at(pull + c);
        product += Floats::at(pull + c) * Floats::at(own + c);
        own_squares += Floats::at(own + c) * Floats::at(own + c);
        __builtin_prefetch(rows.entries + (first + i) * rows.width + c + kEntriesAhead, 1, 2);
      }
      Floats::at(&pulls[i * kLanes]) = pull_squares;
      Floats::at(&products[i * kLanes]) = product;
      Floats::at(&owns[i * kLanes]) = own_squares;
    }
    sum_rows_of_square(pulls.data(), std::make_index_sequence<kLanes>());
    sum_rows_of_square(products.data(), std::make_index_sequence<kLanes>());
    sum_rows_of_square(owns.data(), std::make_index_sequence<kLanes>());
    std::array<float, kLanes> along, back, rises;
#pragma omp simd
    for (Index i = 0; i < kLanes; ++i) {
      const Move move = move_for(relaxation, pulls[i], products[i], owns[i]);
      along[i] = move.along;
      back[i] = move.back;
      rises[i] = move.rise;
    }
    float batch_rise = 0;
    for (Index i = 0; i < count; ++i) {
      const float* const pull = scratch + 2 * i * rows.width;
      rows.write(first + i, along[i], pull, back[i], pull + rows.width);
      batch_rise += rises[i];
    }
    rise += batch_rise;
  }
  return rise;
}

/// With a null vector every row depends on the last, so they move one by one.
template <typename Rows>
SPECBUNDLE_KERNEL double relax_held_rows(const ColouredMatrix& matrix, float relaxation, Rows rows, Hold hold,
                                         float* scratch) {
  using Floats = kernels::Simd<float>;
  const Index width = rows.width;
  float* const pull = scratch;
  float* const own = scratch + width;
  double rise = 0;
  for (Index row = 0; row < matrix.null_vector.size(); ++row) {
    const double weight = matrix.null_vector[row];
    rows.gather(matrix, row, pull);
    rows.read(row, own);
    for (Index c = 0; c < width; ++c)
      pull[c] -= static_cast<float>(hold.penalty * weight * (hold.leak[c] -= weight * own[c]));
    const Move move = move_for(relaxation, Floats::dot(pull, pull, width), Floats::dot(pull, own, width),
                               Floats::dot(own, own, width));
    rows.write(row, move.along, pull, move.back, own);
    rows.read(row, own);
    for (Index c = 0; c < width; ++c) hold.leak[c] += weight * own[c];
    rise += move.rise;
  }
  return rise;
}

/// out_i = (C R)_i . R_i, in the problem's order. hold.leak is null without a null vector.
template <typename Rows>
SPECBUNDLE_KERNEL void measure_rows(const ColouredMatrix& matrix, Index first, Index end, Rows rows, Hold hold,
                                    float* scratch, double* out) {
  using Floats = kernels::Simd<float>;
  const Index width = rows.width;
  float* const pull = scratch;
  float* const own = scratch + width;
  for (Index row = first; row < end; ++row) {
    rows.gather(matrix, row, pull);
    rows.read(row, own);
    for (Index c = 0; hold.leak != nullptr && c < width; ++c)
      pull[c] -= static_cast<float>(hold.penalty * matrix.null_vector[row] * hold.leak[c]);
    out[matrix.original[row]] = Floats::dot(pull, own, width) / std::sqrt(Floats::dot(own, own, width));
  }
}

}  // namespace specbundle::sdp::sweep_kernels
