// A penalty on an equality is a multiple of that row: it changes no feasible value, but it drowns the costs in single
// precision, and it walls in a local search. This takes such multiples out of an objective, in whole numbers.
#pragma once

#include "binary/whole_row.hpp"

namespace specbundle::binary {

/// Below this many times the objective's divisor, single precision resolves the costs whatever the penalties are.
inline constexpr double kHarmlessScale = 2000;
/// A penalty, or an eigenvalue, is outstanding at this many times the rest.
inline constexpr double kOutstanding = 20;

/// Changes the objective only if that makes it outstandingly smaller. Returns the constant that it has lost. `order`
/// counts variable 0 too.
Wide remove_row_multiples(int order, std::vector<Term>& objective, const Rows& rows);

}  // namespace specbundle::binary
