// Dikin's (1967) steps towards a positive definite matrix that meets the rows. They stay inside the cone however badly
// the problem is scaled, and each costs as much as a step of an interior-point method.
#pragma once

#include "pipeline/budget.hpp"

namespace specbundle::pipeline {

/// Of one step, in floating-point operations. Infinite if that is too dear.
double flops_of_affine_scaling(const Problem& problem);

/// Starts from Y = R R' + Diag(room). Whenever Y + Diag(margins) nearly meets the rows, it offers a factor of Y to
/// `accepts`. The rows must be equalities of plain entries. An index without room stays zero.
void scale_affinely(const Problem& problem, const Factor& start, const Vector& room, const Vector& margins,
                    const Budget& budget, const std::function<bool(Factor)>& accepts);

}  // namespace specbundle::pipeline
