// The inner product of a matrix with R R', and a bound on its error.
#pragma once

#include "base/rounded.hpp"
#include "specbundle/symmetric_matrix.hpp"

namespace specbundle::proof {

/// <A, R R'>. Its error also bounds that of a computed R'AR, and `size` the Frobenius norm of the exact one.
struct Product {
  Rounded value;
  double size = 0;
};

/// At least those of the rows of R, and 0 only for a row of zeros.
Vector row_lengths(const Factor& factor);

Product enclosed_product(const SymmetricMatrix& matrix, const Factor& factor, const Vector& lengths);

}  // namespace specbundle::proof
