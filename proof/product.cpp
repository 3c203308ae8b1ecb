#include "proof/product.hpp"

#include "base/dense.hpp"
#include "base/entries.hpp"
#include "proof/measure.hpp"

namespace specbundle::proof {

Vector row_lengths(const Factor& factor) {
  return Vector::NullaryExpr(
      factor.rows(), [&](Index i) { return factor.row(i).isZero(0) ? 0 : inflated(factor.row(i).norm()) + 1e-150; });
}

Product enclosed_product(const SymmetricMatrix& matrix, const Factor& factor, const Vector& lengths) {
  const auto weighed = [&](const Entry& entry) {
    if (lengths[entry.row] == 0 || lengths[entry.col] == 0) return 0.0;
    return multiplicity(entry) * std::abs(entry.value) * lengths[entry.row] * lengths[entry.col] +
           kLengthLostToUnderflow;
  };
  double size = 0;
  double error = 0;
  Index roundings = std::ssize(matrix.entries) + factor.cols() + 8;
  for (const Entry& entry : matrix.entries) size += weighed(entry);
  for (const Entry& entry : matrix.errors) error += weighed(entry);
  for (const auto& [weight, vector, first] : matrix.rank_ones) {
    const double length = vector.cwiseAbs().dot(lengths.segment(first, vector.size())) + kLengthLostToUnderflow;
    size += lengths.segment(first, vector.size()).isZero(0)
                ? 0
                : std::abs(weight) * length * length + kLengthLostToUnderflow;
    roundings += 2 * vector.size();
  }
  if (!matrix.operators.empty()) error = kInfinity;
  error += (rounding_gamma(real(roundings)) + matrix.relative_error) * size +
           (size > 0 ? kLengthLostToUnderflow * kLengthLostToUnderflow : 0);
  return {{inner_product(matrix, factor), inflated(error)}, inflated(size + error)};
}

}  // namespace specbundle::proof
