// Products with a matrix whose columns are slopes or normals. Unlike Eigen's on BLAS, they accept empty matrices, and
// they are compiled once.
#pragma once

#include "specbundle/types.hpp"

namespace specbundle::core {

/// columns * weights, at no cost for weights that are zero or missing at the end.
Vector combine(const Matrix& columns, const Vector& weights);
/// columns' * vector, for the first `count` columns or for all.
Vector products(const Matrix& columns, const Vector& vector, Index count = -1);
/// columns' * columns
Matrix gram_of(const Matrix& columns);

}  // namespace specbundle::core
