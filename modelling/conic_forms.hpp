// A conic program as a Model, in its primal or its dual form.
#pragma once

#include "modelling/conic_analysis.hpp"

namespace specbundle::modelling {

/// Whether a Model can state it.
bool has_model(const ConicProgram& program);

/// A Model has a block of order 2 for each square, and for each element of a second-order cone. Whether so many do no
/// harm beside matrices whose orders have this sum.
inline bool are_few_squares(Index squares, Index order) { return squares <= std::max<Index>(50, order); }

/// A Model gains by a matrix's low rank and sparsity, and by having few rows.
bool suits_model(const ConicProgram& program, ConicForm form, ConicAnalysis& analysis);

/// The primal form comes first, as it yields a bound by itself. Where it stalls, the dual form may still have an
/// answer.
std::vector<ConicForm> affordable_forms(const ConicProgram& program, ConicAnalysis& analysis);

/// Each form gets a turn while the answer is stalled.
ConicResult solve_in_forms(const ConicProgram& program, const Options& options, const std::vector<ConicForm>& forms,
                           Point start, ConicAnalysis& analysis);

}  // namespace specbundle::modelling
