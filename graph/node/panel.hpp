// Small dense matrices in single precision, by rows, and padded with zeros to whole tiles. At the orders of a node,
// BLAS would spend as long on packing its operands as on multiplying them.
#pragma once

#include "base/dense.hpp"
#include "base/kernels.hpp"

namespace specbundle::graph {

class Panel {
 public:
  static constexpr int kTileRows = 4;
  static constexpr int kTileCols = 16;

  Panel() = default;
  /// Of zeros.
  Panel(int rows, int cols)
      : rows_(rows),
        cols_(cols),
        stride_(round_up(cols, kTileCols)),
        entries_(Index{round_up(rows, kTileRows)} * stride_) {}

  [[nodiscard]] int rows() const { return rows_; }
  [[nodiscard]] int cols() const { return cols_; }
  [[nodiscard]] int stride() const { return stride_; }
  /// With the padding.
  [[nodiscard]] Index size() const { return std::ssize(entries_); }
  float* operator[](Index row) { return entries_.data() + row * stride_; }
  const float* operator[](Index row) const { return entries_.data() + row * stride_; }

 private:
  static int round_up(int count, int step) { return (count + step - 1) / step * step; }

  int rows_ = 0, cols_ = 0, stride_ = 0;
  kernels::Array<float> entries_;
};

/// Calls loop(lanes), compiled for the widest registers that the processor has. `lanes` is a constant as a type.
template <typename Loop>
auto with_lanes(Loop loop) {
  return kernels::run_on(kernels::best_instruction_set(), [&](auto set) {
    return loop(std::integral_constant<int, kernels::floats_in_register(set)>());
  });
}

Panel panel_of(const Matrix& matrix);
Matrix matrix_of(const Panel& panel);

// Each `out` must have its shape already.

/// out = left * right
void multiply(const Panel& left, const Panel& right, Panel& out);
/// The lower triangle of A'A.
void lower_gram(const Panel& a, Panel& out);
/// out = a + factor * b
void combine(const Panel& a, float factor, const Panel& b, Panel& out);
float inner(const Panel& a, const Panel& b);

/// Makes each column that is not zero a unit vector.
void normalise_columns(Panel& a);
/// Takes from each column of `a` its part along that of `units`. The one row of `parts` gets their lengths.
void project_columns(const Panel& units, Panel& a, Panel& parts);

/// Copies the lower triangle to the upper.
void mirror(Panel& a);
/// Of a symmetric matrix. False, with `a` spoilt, unless it is positive definite.
bool invert_definite(Panel& a);

}  // namespace specbundle::graph
