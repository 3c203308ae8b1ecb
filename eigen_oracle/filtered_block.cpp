#include "eigen_oracle/filtered_block.hpp"

#include <algorithm>
#include <cmath>

#include "base/kernels.hpp"
#include "base/stop_scope.hpp"

namespace specbundle::eigen_oracle {
namespace {

// A filter cannot raise what the block lacks altogether, so Lanczos always replaces its last columns.
constexpr Index kFreshVectors = 2;
// So many steps of Lanczos find the low end of the spectrum within this share of its width.
constexpr Index kStepsForLowEnd = 16;
constexpr double kLowEndError = 0.04;
// A filter raises the top vector by about this much against those below the block.
constexpr double kGain = 4;
// Below this degree the dense algebra between two filters costs more than they do.
constexpr Index kLeastDegree = 8;
constexpr Index kMostDegree = 60;
// Beyond this gain, rounding would cost the lower columns their independence.
constexpr double kMostGain = 1e5;

void exclude(const Factor& excluded, Factor& columns) {
  if (excluded.cols() > 0) columns.noalias() -= excluded * (excluded.transpose() * columns);
}

struct RitzBlock {
  Vector values;
  Factor vectors;
  Factor image;  // the matrix times the vectors

  RitzBlock(const SymmetricOperator& matrix, const Factor& excluded, const Factor& orthonormal) {
    Factor product = matrix.times(orthonormal);
    exclude(excluded, product);
    dense::Eigenpairs pairs = dense::eigenpairs(orthonormal.transpose() * product);
    values = std::move(pairs.values);
    vectors.noalias() = orthonormal * pairs.vectors;
    image.noalias() = product * pairs.vectors;
  }

  [[nodiscard]] double spread() const { return values[0] - values[values.size() - 1]; }

  /// If the rest of the spectrum lies below the block.
  [[nodiscard]] double upper() const {
    const Vector residuals = (image - vectors * values.asDiagonal()).colwise().norm();
    double upper = values[0];
    for (Index k = 0; k < (values.size() + 1) / 2; ++k)
      upper = std::max(upper, combine_bounds(values[k], values[values.size() - 1], residuals[k]));
    return upper;
  }
};

double low_end(const SymmetricOperator& matrix, const Factor& excluded, double top, Random& random) {
  const double lowest = plain_lanczos(matrix, excluded, random).lowest_after(kStepsForLowEnd);
  return std::max(lowest - kLowEndError * (top - lowest), -matrix.radius());
}

/// The polynomial is at most 1 between `low` and the block's lowest value, and grows fastest above.
Factor filtered(const SymmetricOperator& matrix, const Factor& excluded, RitzBlock block, double low, Index degree) {
  const double radius = (block.values[block.values.size() - 1] - low) / 2;
  const double middle = low + radius;
  Factor previous = std::move(block.vectors);
  Factor current = (block.image - middle * previous) / radius;
  for (Index step = 1; step < degree && !StopScope::is_due(); ++step) {
    const Factor product = matrix.times(current);
    kernels::combine(2 / radius, product.data(), -2 * middle / radius, current.data(), -1.0, previous.size(),
                     previous.data());
    exclude(excluded, previous);
    previous.swap(current);
  }
  const Vector lengths = current.colwise().norm();
  return current * lengths.cwiseMax(1e-300).cwiseInverse().asDiagonal();
}

Index degree_for(const RitzBlock& block, double low) {
  const double rate = std::acosh(1 + 2 * block.spread() / (block.values[0] - block.spread() - low));
  const double wanted = std::clamp(std::log(kGain) / rate, real(kLeastDegree), real(kMostDegree));
  return static_cast<Index>(std::min(wanted, std::log(kMostGain) / rate + 1));
}

}  // namespace

EigenEstimate follow_top_eigenvectors(const SymmetricOperator& matrix, EigenRequest request, Random& random) {
  const Index wanted = request.vectors;
  Index products = 0;
  Factor columns = request.basis.leftCols(std::clamp<Index>(wanted - kFreshVectors, 0, request.basis.cols()));
  const Index most_steps = std::exchange(request.max_products, request.min_products);
  if (is_solved_densely(matrix.order() - request.excluded.cols() - wanted)) {
    request.basis = Factor();
    return all_eigenpairs(matrix, request);
  }
  while (columns.cols() < wanted) {
    request.basis = columns;
    request.vectors = wanted - columns.cols();
    const EigenEstimate found = largest_eigenvalue(matrix, request, random);
    products += found.products;
    if (found.vectors.cols() == 0) break;
    columns = dense::side_by_side(columns, found.vectors);
  }
  RitzBlock block(matrix, request.excluded, columns);
  const double low = low_end(matrix, request.excluded, block.values[0], random);
  double upper = block.upper();
  Index steps = 1;
  while (block.values[0] - block.spread() > low) {
    const Index degree = degree_for(block, low);
    steps += degree;
    columns = dense::orthonormal_extension(request.excluded, filtered(matrix, request.excluded, block, low, degree));
    const double before = block.values[0];
    block = RitzBlock(matrix, request.excluded, columns);
    upper = std::max(block.upper(), block.values[0] + (block.values[0] - before));  // Its last rise may come again.
    const bool decided = block.values[0] > request.stop_above || upper < request.stop_below;
    if (decided || upper - block.values[0] <= request.accuracy || steps >= most_steps || StopScope::is_due()) break;
  }
  return {block.values[0], upper, block.values, std::move(block.vectors), products + steps * wanted + kStepsForLowEnd};
}

}  // namespace specbundle::eigen_oracle
