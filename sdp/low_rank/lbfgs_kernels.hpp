// The two passes of an L-BFGS step over its long vectors, each fused into one loop. Pointers are to a tile's rows.
#pragma once

#include "base/kernels.hpp"
#include "sdp/low_rank/lbfgs.hpp"

namespace specbundle::kernels {

using sdp::Lbfgs;

template <typename T>
struct History {
  const T* weights;  ///< the preconditioner, for each row or each element
  T* gradient;
  std::array<const T*, Lbfgs::kMemory> steps;
  std::array<T*, Lbfgs::kMemory> changes;
  Index rows;
  Index width;
  bool weighs_elements = false;
};

/// out = point + direction
template <typename T>
SPECBUNDLE_KERNEL void follow_direction(History<T> history, Lbfgs::Direction direction, const T* point, T* out) {
  using S = Simd<T>;
  std::array<T, Lbfgs::kMemory> along_step;
  std::array<T, Lbfgs::kMemory> along_change;
#pragma GCC unroll 16
  for (int k = 0; k < Lbfgs::kMemory; ++k) {
    along_step[k] = static_cast<T>(direction.s[k]);
    along_change[k] = static_cast<T>(direction.y[k]);
  }
  const auto along_gradient = static_cast<T>(direction.gradient);
  for (Index i = 0; i < history.rows; ++i) {
    typename S::Pack weight = history.weights[i] - typename S::Pack{};
    for (Index c = i * history.width; c < (i + 1) * history.width; c += S::kStep) {
      if (history.weighs_elements) weight = S::at(history.weights + c);
      typename S::Pack sum = along_gradient * S::at(history.gradient + c);
#pragma GCC unroll 16
      for (int k = 0; k < Lbfgs::kMemory; ++k) sum += along_change[k] * S::at(history.changes[k] + c);
      sum *= weight;
#pragma GCC unroll 16
      for (int k = 0; k < Lbfgs::kMemory; ++k) sum += along_step[k] * S::at(history.steps[k] + c);
      S::at(out + c) = S::at(point + c) + sum;
    }
  }
}

/// Where take_gradient() adds its sums. Those with a slot are in the order of History.
enum GradientSum : Index {
  kGG,
  kGWG,
  kSY,
  kYWY,
  kSG,
  kYWG = kSG + Lbfgs::kMemory,
  kGradientSums = kYWG + Lbfgs::kMemory
};

/// The new gradient is product + shifts .* point. Its fall goes into changes[0], on top of `keep` times what is there.
template <typename T>
SPECBUNDLE_KERNEL void take_gradient(History<T> history, const T* product, const T* shifts, const T* point, T keep,
                                     double* sums) {
  using S = Simd<T>;
  typename S::Pack parts[kGradientSums] = {};  // NOLINT(modernize-avoid-c-arrays)
  for (Index i = 0; i < history.rows; ++i) {
    typename S::Pack weight = history.weights[i] - typename S::Pack{};
    const T shift = shifts[i];
    for (Index c = i * history.width; c < (i + 1) * history.width; c += S::kStep) {
      if (history.weighs_elements) weight = S::at(history.weights + c);
      const typename S::Pack gradient = S::at(product + c) + shift * S::at(point + c);
      const typename S::Pack change = keep * S::at(history.changes[0] + c) + (S::at(history.gradient + c) - gradient);
      const typename S::Pack weighted = weight * gradient;
      S::at(history.gradient + c) = gradient;
      S::at(history.changes[0] + c) = change;
      parts[kGG] += gradient * gradient;
      parts[kGWG] += gradient * weighted;
      parts[kSY] += change * S::at(history.steps[0] + c);
      parts[kYWY] += change * (weight * change);
#pragma GCC unroll 16
      for (int k = 0; k < Lbfgs::kMemory; ++k) {
        parts[kSG + k] += gradient * S::at(history.steps[k] + c);
        parts[kYWG + k] += weighted * (k == 0 ? change : S::at(history.changes[k] + c));
      }
    }
  }
#pragma GCC unroll 16
  for (Index k = 0; k < kGradientSums; ++k) sums[k] += S::total(parts[k]);
}

/// The new point is scales .* target. The step goes into `step`, on top of `keep` times what is there.
template <typename T>
SPECBUNDLE_KERNEL void take_point(const T* scales, const T* target, T keep, Index rows, Index width, T* point,
                                  T* step) {
  using S = Simd<T>;
  for (Index i = 0; i < rows; ++i) {
    const T scale = scales[i];
    for (Index c = i * width; c < (i + 1) * width; c += S::kStep) {
      const typename S::Pack fresh = scale * S::at(target + c);
      S::at(step + c) = keep * S::at(step + c) + (fresh - S::at(point + c));
      S::at(point + c) = fresh;
    }
  }
}

}  // namespace specbundle::kernels
