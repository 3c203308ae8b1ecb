// Finds a large block that only a few rows join to a small rest, so that each side can have its own engines.
#pragma once

#include <optional>

#include "proof/split.hpp"

namespace specbundle::sdp {

struct JoinedBlock {
  /// With the slacks of its rows, and without the joining ones.
  proof::Part block;
  /// Its rows include the joining ones.
  proof::Part rest;

  struct Join {
    Index row;  ///< among those of the rest
    SymmetricMatrix on_block;
  };
  std::vector<Join> joins = {};
};

/// Nothing unless many solves of the rest cost far less than one of the whole by the interior-point model.
std::optional<JoinedBlock> find_joined_block(const Problem& problem);

}  // namespace specbundle::sdp
