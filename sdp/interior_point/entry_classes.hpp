// Places of a block whose coefficients in all rows are in one ratio form a class, as the equal entries of a moment or
// localising matrix do. Each row is then a combination of the classes' matrices.
#pragma once

#include <optional>

#include "sdp/interior_point/dense_cone.hpp"

namespace specbundle::sdp {

struct EntryClasses {
  DenseCone::Rows matrices;  ///< of the classes, which count from 0
  /// For each row, its classes as Entry::row, with their weights.
  DenseCone::Rows weights;
};

/// Nothing unless there are fewer classes than rows.
std::optional<EntryClasses> few_classes(Index order, const DenseCone::Rows& rows);

}  // namespace specbundle::sdp
