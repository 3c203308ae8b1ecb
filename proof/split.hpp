// Splits a problem into parts that share no block and no row. Data is copied exactly, so their optima add up to its
// own.
#pragma once

#include "specbundle/problem.hpp"

namespace specbundle::proof {

struct Part {
  Problem problem;
  std::vector<Index> indices;  ///< those of its X in the whole problem
  std::vector<Index> rows;     ///< likewise
};

/// Smallest first, or none if there would be only one. All that have under `least` indices and rows make up one part.
std::vector<Part> independent_parts(const Problem& problem, Index least);

}  // namespace specbundle::proof
