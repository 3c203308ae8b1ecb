// Objectives and errors of a point, computed on the user's own problem.
#pragma once

#include "specbundle/result.hpp"

namespace specbundle::proof {

/// <matrix, R R'>
double inner_product(const SymmetricMatrix& matrix, const Factor& factor);

Vector right_hand_sides(const Problem& problem);

/// A(R R') - rhs_weight b.
Vector row_residuals(const Problem& problem, const Factor& factor, double rhs_weight = 1);

/// The norm of the residuals, without those on the allowed side of an inequality.
double violation(const Problem& problem, Vector residuals);

/// max |C(i,j)|, or a lower estimate where parts overlap, so that errors divided by it are not understated.
double largest_cost(const Problem& problem);

double relative_gap(double primal, double dual);

}  // namespace specbundle::proof
