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

/// In absolute value, or a lower estimate where parts overlap, so that errors divided by it are not understated.
double largest_entry(const SymmetricMatrix& matrix);

double relative_gap(double primal, double dual);

/// |primal| + |dual|, or less if `offset` cancels part of them. So a constant never loosens a test of the gap.
double size_of_objectives(double primal, double dual, double offset);
/// The relative gap by that size.
double strict_gap(double primal, double dual, double offset);
/// What the violation of the rows must be small beside: 1 + |b|, where a b that is tiny but not 0 stands in for the 1.
double strict_rhs_size(double rhs_norm);

}  // namespace specbundle::proof
