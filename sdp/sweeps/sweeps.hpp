// The search for problems whose only rows fix the diagonal: each row of R in turn moves to its best place, and beyond
// it (successive over-relaxation). It works in place on one array, where L-BFGS needs eight.
//
// Over-relaxation acts as momentum only on graphs that are locally close to bipartite. On those full of triangles it
// just keeps the rows swinging, so there all rows move at once, with momentum from a second array.
#pragma once

#include "sdp/sweeps/coloured_matrix.hpp"

namespace specbundle::sdp {

class SweepFactor {
 public:
  static constexpr Index kPanel = 16;  // columns, which fill the widest register

  struct Shape {
    Index columns;
    /// Store 16-bit fractions in place of floats. It halves the memory traffic, and leaves errors of 1e-5 in y.
    bool coarse = false;
    kernels::InstructionSet instructions = kernels::best_instruction_set();
  };

  /// The first columns of `start`, which may be empty, with noise of length `noise` in each row.
  SweepFactor(const ColouredMatrix& matrix, Shape shape, const Factor& start, double noise, Random& random);
  /// The columns of `other`, with noise of length `noise` in any further ones.
  SweepFactor(const SweepFactor& other, Shape shape, double noise, Random& random);

  /// Moves each row `relaxation` times as far as would be best. Returns the rise of <C,X>.
  double sweep(double relaxation);
  /// Moves all rows along the gradient and by `momentum` times their last step. Returns the rise of <C,X> since the
  /// start of the last momentum step. It needs a momentum of 0.8 or more, a start that sweeps have made, and no null
  /// vector.
  double momentum_step(double momentum);
  /// A sweep without over-relaxation, which keeps the momentum. Returns the rise of <C,X>.
  double calm();
  /// Tightens the hold on the null vector if its null residual changes the objective by more than `cost`.
  void limit_null_residual(double cost);
  /// y with (S(y) R)_i . R_i = 0, for which b'y = <C,X>.
  [[nodiscard]] Vector multipliers();
  [[nodiscard]] Factor factor() const;
  [[nodiscard]] const Shape& shape() const { return shape_; }

 private:
  SweepFactor(const ColouredMatrix& matrix, Shape shape, double penalty);

  template <typename Visit>
  auto with_storage(Visit visit) const;
  template <typename Rule>
  double move_rows(Index begin, Index end, Rule rule) const;
  void read(Index row, float* out) const;
  template <typename Fill>
  void fill_rows(Index first_noisy, double noise, Random& random, Fill fill);

  const ColouredMatrix* matrix_;
  Shape shape_;
  Index width_;  // of a stored row
  kernels::Array<std::byte> bytes_;
  kernels::Array<std::byte> previous_;  // R before the last momentum step
  std::vector<float> momentum_steps_;
  double last_objective_ = 0;
  double penalty_;
  Vector null_residual_;  // sum u_i R_i
};

}  // namespace specbundle::sdp
