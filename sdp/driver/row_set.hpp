// Finds rows that are written exactly alike.
#pragma once

#include <cstdint>
#include <unordered_map>

#include "specbundle/problem.hpp"

namespace specbundle::sdp {

class RowSet {
 public:
  /// Keeps a reference. Rows may be appended, and one that is a copy may be removed again.
  explicit RowSet(const std::vector<Row>& rows) : rows_(rows) {}

  /// The place of the first row given to this function that equals rows[row]. Rows with implicit terms equal no other.
  Index first_copy(Index row);

 private:
  const std::vector<Row>& rows_;
  std::unordered_multimap<std::uint64_t, Index> seen_;
};

}  // namespace specbundle::sdp
