// Splits a problem into parts that share no block. Data is copied exactly, so if they share no row either, their
// optima add up to its own.
#pragma once

#include "specbundle/problem.hpp"

namespace specbundle::proof {

struct Part {
  Problem problem;
  std::vector<Index> indices;  ///< those of its X in the whole problem
  std::vector<Index> rows;     ///< likewise
};

/// Calls visit(index) with an index of each entry and each term.
template <typename Visit>
void for_each_index(const SymmetricMatrix& matrix, Visit visit) {
  for (const Entry& entry : matrix.entries) visit(entry.row);
  for (const Entry& entry : matrix.errors) visit(entry.row);
  for (const RankOne& term : matrix.rank_ones) visit(term.first);
  for (const Operator& term : matrix.operators) visit(term.first);
}

/// A part for each label from 0 on. The indices of a block have one label. A row is in each part that it touches, with
/// its entries there and its whole right-hand side.
std::vector<Part> split(const Problem& problem, const std::vector<int>& labels);

/// Smallest first, or none if there would be only one. All that have under `least` indices and rows make up one part.
std::vector<Part> independent_parts(const Problem& problem, Index least);

}  // namespace specbundle::proof
