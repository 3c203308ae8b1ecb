#include "core/methods/columns.hpp"

#include <cblas.h>

#include "base/dense.hpp"

namespace specbundle::core {

Vector combine(const Matrix& columns, const Vector& weights) {
  const auto rows = static_cast<int>(columns.rows());
  Vector sum = Vector::Zero(rows);
  for (Index first = 0; first < weights.size() && rows > 0; ++first) {
    int run = 0;
    while (first + run < weights.size() && weights[first + run] != 0) ++run;
    if (run == 0) continue;
    cblas_dgemv(CblasColMajor, CblasNoTrans, rows, run, 1, &columns(0, first), rows, &weights[first], 1, 1, sum.data(),
                1);
    first += run;
  }
  return sum;
}

Vector products(const Matrix& columns, const Vector& vector, Index count) {
  const auto rows = static_cast<int>(columns.rows());
  Vector result = Vector::Zero(count < 0 ? columns.cols() : count);
  if (rows == 0) return result;
  cblas_dgemv(CblasColMajor, CblasTrans, rows, static_cast<int>(result.size()), 1, columns.data(), rows, vector.data(),
              1, 0, result.data(), 1);
  return result;
}

Matrix gram_of(const Matrix& columns) { return dense::product(columns.transpose(), columns); }

}  // namespace specbundle::core
