// The search for problems whose only rows fix the diagonal: each row of R in turn moves to its best place, and beyond
// it (successive over-relaxation). It works in place on one array, where L-BFGS needs eight.
#pragma once

#include "sdp/search/coloured_matrix.hpp"

namespace specbundle::sdp {

class SweptFactor {
 public:
  static constexpr Index kPanel = 2 * kernels::kLanes;

  struct Shape {
    Index columns;
    /// Store 16-bit fractions in place of floats. It halves the memory traffic, and leaves errors of 1e-5 in y.
    bool coarse = false;
    /// Work on 16 columns at a time in place of 8.
    bool wide_packs = kernels::has_wide_registers();
  };

  /// The first columns of `start`, which may be empty, with noise of length `noise` in each row.
  SweptFactor(const ColouredMatrix& matrix, Shape shape, const Factor& start, double noise, Random& random);
  /// The columns of `other`, with noise of length `noise` in any further ones.
  SweptFactor(const SweptFactor& other, Shape shape, double noise, Random& random);

  /// Moves each row `relaxation` times as far as would be best. Returns the rise of <C,X>.
  double sweep(double relaxation);
  /// Tightens the hold on the null vector if its leak changes the objective by more than `cost`.
  void limit_leak(double cost);
  /// y with (S(y) R)_i . R_i = 0, for which b'y = <C,X>.
  [[nodiscard]] Vector multipliers();
  [[nodiscard]] Factor factor();
  [[nodiscard]] const Shape& shape() const { return shape_; }

 private:
  SweptFactor(const ColouredMatrix& matrix, Shape shape, double penalty);

  template <typename Visit>
  auto with_storage(Visit visit) const;
  void read(Index row, float* out) const;
  template <typename Fill>
  void fill_rows(Index first_noisy, double noise, Random& random, Fill fill);

  const ColouredMatrix* matrix_;
  Shape shape_;
  Index width_;  // of a stored row
  kernels::Array<std::byte> bytes_;
  double penalty_;
  Vector leak_;  // sum u_i R_i
};

}  // namespace specbundle::sdp
