// The inner loops of a sweep.
#pragma once

#include <array>
#include <utility>

#include "sdp/sweeps/sweep_rows.hpp"

namespace specbundle::sdp::sweep_kernels {

/// The term -penalty u u' of C, for the matrix's null vector u.
struct Hold {
  double penalty;
  double* null_residual;  ///< sum u_i R_i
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

/// Scratch arrays hold this many rows.
inline constexpr Index kLargestBatch = 16;

/// In place, on rows of one colour. Its score is the rise of <C,X>.
struct Relax {
  float relaxation;

  [[nodiscard, gnu::always_inline]] Move move(float pull_squares, float product, float own_squares) const {
    return move_for(relaxation, pull_squares, product, own_squares);
  }
};

/// With momentum, on any rows. A row's new place overwrites its previous one. The score is <C,X> before the move,
/// without C's diagonal.
struct Momentum {
  const float* steps;  ///< for each row
  float momentum;
  std::byte* previous;

  [[gnu::always_inline]] static Move move(float aim_squares, float product, float own_squares) {
    const float back = (1 - product) / own_squares;
    const float scale = 1 / std::sqrt(aim_squares + back * (1 + product));
    return {scale, scale * back, 0};
  }
};

/// Moves rows a batch at a time, so that their square roots share an instruction. Returns the rule's score.
/// A `Width` other than 0 is the rows' own.
template <Index Width, typename Rows, typename Rule>
[[gnu::always_inline]] inline double move_rows(MatrixView matrix, Index first, Index end, Rule rule, Rows rows,
                                               float* scratch) {
  constexpr bool kHasMomentum = !std::is_same_v<Rule, Relax>;
  using Floats = typename Rows::Floats;
  using Pack = typename Rows::Pack;
  constexpr Index kLanes = Rows::kLanes;
  constexpr float kUnit = 1 / (Rows::kSteps * Rows::kSteps);  // Rows stay in steps, and only their products are scaled.
  if constexpr (Width > 0) rows.width = Width;
  auto* target = rows.entries;
  if constexpr (kHasMomentum) target = reinterpret_cast<decltype(target)>(rule.previous);
  alignas(64) std::array<float, kLanes*kLanes> pulls = {}, products = {}, owns = {};
  double score = 0;
  for (; first < end; first += kLanes) {
    const Index count = std::min(kLanes, end - first);
    Pack objective = {};
    for (Index i = 0; i < count; ++i) {
      float* const kept = scratch + i * rows.width;
      matrix.prefetch_beyond(first + i);
      rows.gather(matrix, first + i, kept);
      Pack pull_squares = {}, product = {}, own_squares = {};
      for (Index c = 0, place = (first + i) * rows.width; c < rows.width; c += kLanes, place += kLanes) {
        Pack own, pull = Floats::at(kept + c);
        Rows::load(rows.entries + place, own);
        if constexpr (kHasMomentum) {  // The pull becomes a vector whose part across the row is the step.
          Pack before;
          Rows::load(target + place, before);
          objective += pull * own;
          Floats::at(kept + c) = pull = rule.steps[first + i] * pull - rule.momentum * before;
        }
        pull_squares += pull * pull;
        product += pull * own;
        own_squares += own * own;
        __builtin_prefetch(target + place + kEntriesAhead, 1, Width > 0 ? 3 : 2);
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
      const Move move = rule.move(kUnit * pulls[i], kUnit * products[i], kUnit * owns[i]);
      along[i] = move.along;
      back[i] = move.back;
      rises[i] = move.rise;
    }
    for (Index i = 0; i < count; ++i) {
      const float a = along[i], b = back[i];
      for (Index c = 0, place = (first + i) * rows.width; c < rows.width; c += kLanes, place += kLanes) {
        Pack own;
        Rows::load(rows.entries + place, own);
        Rows::store(a * Floats::at(scratch + i * rows.width + c) + b * own, target + place);
      }
    }
    float rise = 0;
#pragma omp simd reduction(+ : rise)
    for (Index i = 0; i < count; ++i) rise += rises[i];
    score += rise;
    for (Index lane = 0; kHasMomentum && lane < kLanes; ++lane) score += kUnit * objective[lane];
  }
  return score;
}

/// With a null vector every row depends on the last, so they move one by one.
template <typename Rows>
[[gnu::always_inline]] inline double relax_held_rows(const ColouredMatrix& matrix, float relaxation, Rows rows,
                                                     Hold hold, float* scratch) {
  using Floats = kernels::Simd<float>;
  const Index width = rows.width;
  float* const pull = scratch;
  float* const own = scratch + width;
  double rise = 0;
  for (Index row = 0; row < matrix.null_vector.size(); ++row) {
    const double weight = matrix.null_vector[row];
    rows.gather(MatrixView(matrix), row, pull);
    rows.read(row, own);
    for (Index c = 0; c < width; ++c)
      pull[c] = pull[c] * (1 / Rows::kSteps) -
                static_cast<float>(hold.penalty * weight * (hold.null_residual[c] -= weight * own[c]));
    const Move move = move_for(relaxation, Floats::dot(pull, pull, width), Floats::dot(pull, own, width),
                               Floats::dot(own, own, width));
    rows.write(row, move.along, pull, move.back, own);
    rows.read(row, own);
    for (Index c = 0; c < width; ++c) hold.null_residual[c] += weight * own[c];
    rise += move.rise;
  }
  return rise;
}

/// out_i = (C R)_i . R_i, in the problem's order. hold.null_residual is null without a null vector.
template <typename Rows>
[[gnu::always_inline]] inline void measure_rows(const ColouredMatrix& matrix, Index first, Index end, Rows rows,
                                                Hold hold, float* scratch, double* out) {
  using Floats = kernels::Simd<float>;
  const Index width = rows.width;
  float* const pull = scratch;
  float* const own = scratch + width;
  for (Index row = first; row < end; ++row) {
    rows.gather(MatrixView(matrix), row, pull);
    rows.read(row, own);
    for (Index c = 0; hold.null_residual != nullptr && c < width; ++c)
      pull[c] -= static_cast<float>(Rows::kSteps * hold.penalty * matrix.null_vector[row] * hold.null_residual[c]);
    out[matrix.original[row]] =
        Floats::dot(pull, own, width) / (Rows::kSteps * std::sqrt(double{Floats::dot(own, own, width)}));
  }
}

}  // namespace specbundle::sdp::sweep_kernels
