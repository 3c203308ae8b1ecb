// What a quadratic row implies, given that a product is at most the mean of its factors. That is far sharper than
// taking each product for itself, where one variable's linear term outweighs its share of the products.
#pragma once

#include "binary/whole_row.hpp"

namespace specbundle::binary {

/// A linear row that follows from one side: the lower for the `sign` 1, and the upper for -1. It has no terms if the
/// row is linear. `order` counts variable 0 too.
WholeRow linear_consequence(const WholeRow& row, int sign, int order);

/// Adds the pairs of values with which the row cannot hold. Returns the terms looked at, about `most_work` at most.
Index add_conflicts_of_products(const WholeRow& row, Index most_work, std::vector<Conflict>& conflicts);

}  // namespace specbundle::binary
