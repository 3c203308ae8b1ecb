// C without its diagonal, scaled for rows of length 1, and renumbered so that each colour's rows are adjacent. Rows of
// one colour share no entry, so threads can move them at once and the outcome does not depend on their number.
#pragma once

#include "sdp/linear/linear_map.hpp"

namespace specbundle::sdp {

struct ColouredMatrix {
  /// Entries ahead whose rows of R are fetched early, to hide the latency of memory.
  static constexpr Index kLookAhead = 256;
  /// Each of the three arrays goes on for so many entries, for such fetches.
  static constexpr Index kPadding = 3 * kLookAhead;

  explicit ColouredMatrix(const LinearMap& map);

  /// Raises y until each principal 2 by 2 part of Z is psd. For two adjacent vertices with the same neighbours, an
  /// error in y is an eigenvalue of Z in full, and a shift would pay for it at every vertex.
  [[nodiscard]] Vector cover_edges(const Vector& dual) const;
  /// For each row, the longest step along the gradient at which momentum is stable near this y.
  [[nodiscard]] std::vector<float> momentum_steps(const Vector& dual) const;
  /// Z's diagonal, in this matrix's order and scale.
  [[nodiscard]] Vector pulls_at(const Vector& dual) const;

  std::vector<int> original;  ///< the problem's number for each row
  std::vector<int> place;     ///< its inverse
  std::vector<Index> colour_starts;
  kernels::Array<std::int64_t> starts = {0};
  kernels::Array<int> columns;
  kernels::Array<float> values;
  Vector null_vector;  ///< empty, or u with sum u_i R_i = 0 for rows of length 1, and a mean square of 1
  Vector diagonal;     ///< in the problem's order
  Vector lengths;      ///< of R's rows, in the problem's order
};

}  // namespace specbundle::sdp
