// A conic program as a Model, in its primal or its dual form.
#pragma once

#include "specbundle/conic.hpp"

namespace specbundle::modelling {

/// Whether a Model can state it.
bool has_model(const ConicProgram& program);

/// A Model has a block of order 2 for each square, and for each element of a second-order cone. Whether so many do no
/// harm beside matrices whose orders have this sum.
inline bool are_few_squares(Index squares, Index order) { return squares <= std::max<Index>(50, order); }

/// The primal form comes first, as only it yields a bound. Where it stalls, the dual form may still have an answer.
std::vector<ConicForm> affordable_forms(const ConicProgram& program);

/// Each form gets a turn while the answer is stalled.
ConicResult solve_in_forms(const ConicProgram& program, const Options& options, const std::vector<ConicForm>& forms,
                           Point start);

}  // namespace specbundle::modelling
