// Finds the rows of a sparse matrix that are combinations of the others, as far as that takes little work.
#pragma once

#include <Eigen/SparseCore>
#include <functional>
#include <vector>

#include "specbundle/types.hpp"

namespace specbundle::sdp {

using RowMatrix = Eigen::SparseMatrix<double, Eigen::RowMajor>;

/// `row` is the sum of the rows `basis` times `weights`, up to rounding. None of those is ever visited itself.
using DependenceVisitor = std::function<void(Index row, const std::vector<Index>& basis, const Vector& weights)>;

/// The rows have norm 1.
void for_each_dependent_row(const RowMatrix& rows, const DependenceVisitor& visit);

}  // namespace specbundle::sdp
