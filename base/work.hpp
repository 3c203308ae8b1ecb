// Work is a model of the nanoseconds that a task takes. Choices depend on it and not on the clock, so that runs repeat.
#pragma once

namespace specbundle {

/// Of BLAS.
inline constexpr double kFlopsPerWork = 30;
/// A tenth of a second, which any analysis that may help is worth. Less is not worth a second thread.
inline constexpr double kLittleWork = 1e8;
inline constexpr double kLittleFlops = kFlopsPerWork * kLittleWork;
/// What any laptop can spare.
inline constexpr double kSpareBytes = 4e9;

/// Of a product of a sparse matrix with a factor, and of the passes over that factor which come with it.
inline double gradient_work(double order, double nonzeros, double columns) {
  return 2000 + (nonzeros + 20 * order) * columns / 20;
}

}  // namespace specbundle
