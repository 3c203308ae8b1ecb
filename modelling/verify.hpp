// Rechecks an answer to a model, whoever computed it.
#pragma once

#include "proof/verify.hpp"
#include "specbundle/model.hpp"

namespace specbundle::modelling {

/// `point` and the answer are in the terms of the standard form. Its cuts must be rows of X >= 0; without any, their
/// multipliers are sought. `direction` is as in proof::Candidate, for the problem's own rows.
proof::Verification verify(const ModelSolver& solver, Point point, const Vector& direction, const Options& options);

}  // namespace specbundle::modelling
