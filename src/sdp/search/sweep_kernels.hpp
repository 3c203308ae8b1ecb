// The inner loops of a sweep. Rows of R are stored in panels of 16 columns, as floats or as 16-bit fractions.
#pragma once

#include <array>

#include "sdp/search/coloured_matrix.hpp"

namespace specbundle::sdp::sweep_kernels {

using kernels::kLanes;
using Floats = kernels::Simd<float>;
using Word = std::uint32_t;
using Words = kernels::Simd<Word>;

inline constexpr Index kPanel = 2 * kLanes;

struct Panel {
  Floats::Pack low;
  Floats::Pack high;
};

/// A storage of rows has load() and store(). What load() returns is kUnit times smaller than the row.
struct FloatRows {
  static constexpr Index kWords = kPanel;
  static constexpr float kUnit = 1;

  [[gnu::always_inline]] static void load(const Word* from, Panel& panel) {
    panel.low = Floats::Pack(Words::at(from));
    panel.high = Floats::Pack(Words::at(from + kLanes));
  }
  [[gnu::always_inline]] static void store(const Panel& panel, Word* to) {
    Words::at(to) = Words::Pack(panel.low);
    Words::at(to + kLanes) = Words::Pack(panel.high);
  }
};

/// Each word holds two columns, so that no lane crosses another when they are parted.
struct ShortRows {
  static constexpr Index kWords = kLanes;
  static constexpr float kSteps = 32767;  // in a length of 1
  static constexpr float kUnit = 1 / (kSteps * 65536);

  [[gnu::always_inline]] static void load(const Word* from, Panel& panel) {
    using Signed = kernels::Simd<std::int32_t>::Pack;
    panel.low = __builtin_convertvector(Signed(Words::at(from) << 16U), Floats::Pack);
    panel.high = __builtin_convertvector(Signed(Words::at(from) & 0xFFFF0000U), Floats::Pack);
  }
  [[gnu::always_inline]] static void store(const Panel& panel, Word* to) {
    constexpr float kRounder = 0x1.8p23F;  // Adding it leaves the nearest integer in the lowest bits.
    Words::at(to) =
        (Words::Pack(kSteps * panel.low + kRounder) & 0xFFFFU) | (Words::Pack(kSteps * panel.high + kRounder) << 16U);
  }
};

struct FactorView {
  Word* words;
  Index panels;  ///< in a row
};

/// The term -penalty u u' of C, for the matrix's null vector u.
struct Hold {
  double penalty;
  double* leak;  ///< sum u_i R_i
};

template <typename Rows>
[[gnu::always_inline]] inline void read_row(FactorView factor, Index row, float* out) {
  for (Index p = 0; p < factor.panels; ++p) {
    Panel panel;
    Rows::load(factor.words + (row * factor.panels + p) * Rows::kWords, panel);
    Floats::at(out + p * kPanel) = Rows::kUnit * panel.low;
    Floats::at(out + p * kPanel + kLanes) = Rows::kUnit * panel.high;
  }
}

/// The row becomes a x + b y.
template <typename Rows>
[[gnu::always_inline]] inline void write_row(FactorView factor, Index row, float a, const float* x, float b,
                                             const float* y) {
  for (Index p = 0; p < factor.panels; ++p, x += kPanel, y += kPanel) {
    Rows::store({a * Floats::at(x) + b * Floats::at(y), a * Floats::at(x + kLanes) + b * Floats::at(y + kLanes)},
                factor.words + (row * factor.panels + p) * Rows::kWords);
  }
}

template <typename Rows, Index Panels>
[[gnu::always_inline]] inline void gather_panels(const ColouredMatrix& matrix, Index row, const Word* words,
                                                 Index stride, float* pull) {
  constexpr Index kWordsInLine = 16;
  const int* const columns = matrix.columns.data();
  const float* const values = matrix.values.data();
  std::array<Panel, Panels> sums = {};
  for (auto k = matrix.starts[row]; k < matrix.starts[row + 1]; ++k) {
    const Word* const ahead = words + columns[k + ColouredMatrix::kLookAhead] * stride;
    for (Index w = 0; w < Panels * Rows::kWords; w += kWordsInLine) __builtin_prefetch(ahead + w, 0, 2);
#pragma GCC unroll 8
    for (Index p = 0; p < Panels; ++p) {
      Panel panel;
      Rows::load(words + columns[k] * stride + p * Rows::kWords, panel);
      sums[p].low += values[k] * panel.low;
      sums[p].high += values[k] * panel.high;
    }
  }
#pragma GCC unroll 8
  for (Index p = 0; p < Panels; ++p) {
    Floats::at(pull + p * kPanel) = Rows::kUnit * sums[p].low;
    Floats::at(pull + p * kPanel + kLanes) = Rows::kUnit * sums[p].high;
  }
}

/// pull = (C R)_row
template <typename Rows>
[[gnu::always_inline]] inline void gather(const ColouredMatrix& matrix, Index row, FactorView factor, float* pull) {
  const Index stride = factor.panels * Rows::kWords;
  Index p = 0;
  for (; p + 4 <= factor.panels; p += 4)
    gather_panels<Rows, 4>(matrix, row, factor.words + p * Rows::kWords, stride, pull + p * kPanel);
  if (p + 2 <= factor.panels) {
    gather_panels<Rows, 2>(matrix, row, factor.words + p * Rows::kWords, stride, pull + p * kPanel);
    p += 2;
  }
  if (p < factor.panels)
    gather_panels<Rows, 1>(matrix, row, factor.words + p * Rows::kWords, stride, pull + p * kPanel);
}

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

/// Scratch arrays hold this many pairs of rows.
inline constexpr Index kBatch = kLanes;

/// Moves rows of one colour, a batch at a time so that their square roots share an instruction. Returns the rise.
template <typename Rows, Index Panels>
SPECBUNDLE_KERNEL double relax_rows(const ColouredMatrix& matrix, Index first, Index end, float relaxation,
                                    FactorView factor, float* scratch) {
  if constexpr (Panels > 0) factor.panels = Panels;
  const Index width = factor.panels * kPanel;
  double rise = 0;
  for (; first < end; first += kBatch) {
    const Index count = std::min(kBatch, end - first);
    std::array<float, kBatch> pulls = {}, products = {}, owns = {1, 1, 1, 1, 1, 1, 1, 1};
    for (Index i = 0; i < count; ++i) {
      float* const pull = scratch + 2 * i * width;
      float* const own = pull + width;
      gather<Rows>(matrix, first + i, factor, pull);
      read_row<Rows>(factor, first + i, own);
      pulls[i] = Floats::dot(pull, pull, width);
      products[i] = Floats::dot(pull, own, width);
      owns[i] = Floats::dot(own, own, width);
    }
    std::array<float, kBatch> along, back, rises;
#pragma omp simd
    for (Index i = 0; i < kBatch; ++i) {
      const Move move = move_for(relaxation, pulls[i], products[i], owns[i]);
      along[i] = move.along;
      back[i] = move.back;
      rises[i] = move.rise;
    }
    rise += Floats::total(Floats::at(rises.data()));
    for (Index i = 0; i < count; ++i) {
      const float* const pull = scratch + 2 * i * width;
      write_row<Rows>(factor, first + i, along[i], pull, back[i], pull + width);
    }
  }
  return rise;
}

/// With a null vector every row depends on the last, so they move one by one.
template <typename Rows>
SPECBUNDLE_KERNEL double relax_held_rows(const ColouredMatrix& matrix, float relaxation, FactorView factor, Hold hold,
                                         float* scratch) {
  const Index width = factor.panels * kPanel;
  float* const pull = scratch;
  float* const own = scratch + width;
  double rise = 0;
  for (Index row = 0; row < matrix.null_vector.size(); ++row) {
    const double weight = matrix.null_vector[row];
    gather<Rows>(matrix, row, factor, pull);
    read_row<Rows>(factor, row, own);
    for (Index c = 0; c < width; ++c)
      pull[c] -= static_cast<float>(hold.penalty * weight * (hold.leak[c] -= weight * own[c]));
    const Move move = move_for(relaxation, Floats::dot(pull, pull, width), Floats::dot(pull, own, width),
                               Floats::dot(own, own, width));
    write_row<Rows>(factor, row, move.along, pull, move.back, own);
    read_row<Rows>(factor, row, own);
    for (Index c = 0; c < width; ++c) hold.leak[c] += weight * own[c];
    rise += move.rise;
  }
  return rise;
}

/// out_i = (C R)_i . R_i, in the problem's order. hold.leak is null without a null vector.
template <typename Rows>
SPECBUNDLE_KERNEL void measure_rows(const ColouredMatrix& matrix, Index first, Index end, FactorView factor, Hold hold,
                                    float* scratch, double* out) {
  const Index width = factor.panels * kPanel;
  float* const pull = scratch;
  float* const own = scratch + width;
  for (Index row = first; row < end; ++row) {
    gather<Rows>(matrix, row, factor, pull);
    read_row<Rows>(factor, row, own);
    for (Index c = 0; hold.leak != nullptr && c < width; ++c)
      pull[c] -= static_cast<float>(hold.penalty * matrix.null_vector[row] * hold.leak[c]);
    out[matrix.original[row]] = Floats::dot(pull, own, width) / std::sqrt(Floats::dot(own, own, width));
  }
}

}  // namespace specbundle::sdp::sweep_kernels
