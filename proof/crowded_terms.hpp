// Where many rank-one terms share their indices, a border for them is dearer and less accurate than their dense sum.
#pragma once

#include <optional>

#include "proof/enclosure.hpp"

namespace specbundle::proof {

/// Encloses the same matrix, with those terms added into its sparse part. Nothing if there are none.
std::optional<Enclosure> with_crowded_terms_formed(const Enclosure& matrix);

}  // namespace specbundle::proof
