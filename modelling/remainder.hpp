// The Model of what elimination leaves of a system.
#pragma once

#include "modelling/elimination.hpp"

namespace specbundle::modelling {

/// A start that does not fit is passed over. So is a trace bound, unless only matrices are left after elimination.
SystemResult solve_system(const Elimination& elimination, Sides sides, const Options& options, Point start);

}  // namespace specbundle::modelling
