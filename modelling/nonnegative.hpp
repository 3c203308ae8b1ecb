// X >= 0 in the doubly nonnegative variables. An entry gets a row only while it would otherwise be negative.
#pragma once

#include "modelling/cones/cones.hpp"

namespace specbundle::modelling {

/// X(row, col) >= 0.
Row nonnegative_entry(int row, int col);

/// Whether the cut has that form.
bool is_single_entry(const Row& cut);

/// A row for every entry above the diagonal.
void append_nonnegative_rows(const Cones& cones, std::vector<Row>& rows);

/// Restates a point whose cuts include some of `entries` as one of the problem that ends with all of those rows.
Point with_cuts_as_rows(const Cones& cones, const std::vector<Row>& entries, Point point);

/// Whether the cut is such a row.
bool is_nonnegative_entry(const Cones& cones, const Row& cut);

/// The options' separator, which may be none, with those rows. It keeps a reference to `cones`. An entry gets one if it
/// is below minus the tolerance times the mean diagonal entry, or times `scale` if that is less.
Separator with_nonnegative_entries(const Cones& cones, const Options& options, double scale);

/// The most negative entry of those variables in R R', or 0.
double lowest_entry(const Cones& cones, const Factor& factor);

/// For a point without cuts: finds the multipliers of X >= 0 that best complete its y, and appends them with their
/// rows.
void add_entry_multipliers(const Cones& cones, const Problem& problem, Point& point);

/// The rows in use come back as the result's cuts.
Result solve_nonnegative(const Cones& cones, Solver& solver, const Options& options);

}  // namespace specbundle::modelling
