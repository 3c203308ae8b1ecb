// X >= 0 in the doubly nonnegative variables. An entry gets a row only while it would otherwise be negative.
#pragma once

#include "modelling/cones.hpp"

namespace specbundle::modelling {

/// X(row, col) >= 0.
Row nonnegative_entry(int row, int col);

/// A row for every entry above the diagonal.
void append_nonnegative_rows(const Cones& cones, std::vector<Row>& rows);

/// Whether the cut is such a row.
bool is_nonnegative_entry(const Cones& cones, const Row& cut);

/// The rows in use come back as the result's cuts.
Result solve_nonnegative(const Cones& cones, Solver& solver, const Options& options);

}  // namespace specbundle::modelling
