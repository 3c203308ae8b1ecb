// How far a point is from meeting the rows, against the diagonal margins that must absorb the rest.
#pragma once

#include <cmath>
#include <limits>

#include "base/entries.hpp"
#include "specbundle/problem.hpp"

namespace specbundle::pipeline {

/// Of the row's entries, in the scale of the margins. It is never 0.
inline double squared_length(const Row& row, const Vector& margins) {
  double sum = std::numeric_limits<double>::min();
  for (const Entry& entry : row.matrix.entries)
    sum += multiplicity(entry) * entry.value * entry.value * margins[entry.row] * margins[entry.col];
  return sum;
}

/// As a share of the margins. `sizes` has the rows' squared lengths.
inline double miss_of(const Vector& residuals, const Vector& sizes) {
  return std::sqrt(residuals.cwiseAbs2().cwiseQuotient(sizes).sum());
}

}  // namespace specbundle::pipeline
