// A weighted sum of symmetric matrices as computed, with a bound on what rounding did to each entry.
#pragma once

#include <span>
#include <vector>

#include "eigen_oracle/sparse_cholesky.hpp"
#include "specbundle/symmetric_matrix.hpp"

namespace specbundle::eigen_oracle {

inline constexpr double kUnitRoundoff = 0x1p-53;

/// Higham's gamma: the relative error of `operations` roundings in a row.
inline double rounding_gamma(double operations) {
  return operations * kUnitRoundoff / (1 - operations * kUnitRoundoff);
}

template <typename Part>
struct Weighted {
  double weight;
  const Part* part;
};

/// Points into the summands, which must outlive it.
struct Enclosure {
  UpperMatrix sparse;
  std::vector<double> errors;  ///< parallel to sparse.values
  /// Each weight stands in for the term's own, and is rounded down, which can only make the sum less positive.
  std::vector<Weighted<RankOne>> rank_ones;
  std::vector<Weighted<Operator>> operators;
};

Enclosure enclose(Index order, std::span<const Weighted<SymmetricMatrix>> summands);

}  // namespace specbundle::eigen_oracle
