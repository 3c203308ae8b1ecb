// Work is a model of the nanoseconds that a task takes. Choices depend on it and not on the clock, so that runs repeat.
#pragma once

namespace specbundle {

/// Of a product of a sparse matrix with a factor, and of the passes over that factor which come with it.
inline double gradient_work(double order, double nonzeros, double columns) {
  return 2000 + (nonzeros + 20 * order) * columns / 20;
}

}  // namespace specbundle
