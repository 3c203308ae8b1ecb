// The search for problems whose only rows fix the diagonal: each row of R in turn moves to its best place, and beyond
// it (successive over-relaxation). It works in place on one array of floats, where L-BFGS needs eight arrays.
#pragma once

#include "sdp/linear/linear_map.hpp"

namespace specbundle::sdp {

/// C without its diagonal, scaled for rows of length 1, and renumbered so that each colour's rows are adjacent. Rows of
/// one colour share no entry, so threads can move them at once and the outcome does not depend on their number.
struct ColouredMatrix {
  explicit ColouredMatrix(const LinearMap& map);

  std::vector<int> original;
  std::vector<Index> colour_starts;
  kernels::Array<std::int64_t> starts = {0};
  kernels::Array<int> columns;
  kernels::Array<float> values;
  Vector null_vector;  ///< empty, or u with sum u_i R_i = 0 for rows of length 1, and a mean square of 1
  Vector diagonal;     ///< in the problem's order
  Vector lengths;      ///< of R's rows, in the problem's order
};

class SweptFactor {
 public:
  static constexpr Index kPanel = 2 * kernels::kLanes;

  /// The first columns of `start`, which may be empty, with noise of length `noise` in each row.
  SweptFactor(const ColouredMatrix& matrix, Index columns, const Factor& start, double noise, Random& random);
  /// The first columns of `other`, with noise of length `noise` in any further ones.
  SweptFactor(const SweptFactor& other, Index columns, double noise, Random& random);

  /// Moves each row `relaxation` times as far as would be best. Returns the rise of <C,X>.
  double sweep(double relaxation);
  /// Tightens the hold on the null vector if its leak changes the objective by more than `cost`.
  void limit_leak(double cost);
  /// y with (S(y) R)_i . R_i = 0, for which b'y = <C,X>.
  [[nodiscard]] Vector multipliers() const;
  [[nodiscard]] Factor factor() const;
  [[nodiscard]] Index columns() const { return columns_; }

 private:
  template <typename Fill>
  void fill_rows(Index first_noisy, double noise, Random& random, Fill fill);

  const ColouredMatrix* matrix_;
  Index columns_;
  Index width_;
  kernels::Array<float> rows_;
  double penalty_;
  Vector leak_;  // sum u_i R_i
};

}  // namespace specbundle::sdp
