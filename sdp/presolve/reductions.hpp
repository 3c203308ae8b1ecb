// Each of these has a file of its own, which says what it does.
#pragma once

#include "sdp/presolve/presolve.hpp"

namespace specbundle::sdp {

void eliminate_free_variables(Reduced& reduced, const PresolveSettings& settings);
void drop_dependent_indices(Reduced& reduced, const PresolveSettings& settings);
void remove_slacks(Reduced& reduced, const PresolveSettings& settings);
void harden_penalties(Reduced& reduced, const PresolveSettings& settings);
void split_components(Reduced& reduced, const PresolveSettings& settings);
void merge_product_rows(Reduced& reduced, const PresolveSettings& settings);
void centre_liftings(Reduced& reduced, const PresolveSettings& settings);
void drop_empty_rows(Reduced& reduced, const PresolveSettings& settings);
void normalise(Reduced& reduced, const PresolveSettings& settings);
void drop_dependent_rows(Reduced& reduced, const PresolveSettings& settings);
void find_unit_rows(Reduced& reduced, const PresolveSettings& settings);
void find_trace(Reduced& reduced, const PresolveSettings& settings);
void equilibrate_units(Reduced& reduced, const PresolveSettings& settings);
void find_null_spaces(Reduced& reduced, const PresolveSettings& settings);
void balance_indices(Reduced& reduced, const PresolveSettings& settings);

}  // namespace specbundle::sdp
