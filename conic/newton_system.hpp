// The equations of an interior-point step:  P dx + A' dz = u  and  A dx - H dz = v.
#pragma once

#include "base/quasi_definite.hpp"
#include "conic/form.hpp"

namespace specbundle::conic {

/// A dense cone's rows of A, without their empty columns.
struct DenseRows {
  /// `places` is scratch space, with -1 for each variable.
  DenseRows(const Form& form, const Cone& owner, std::vector<int>& places);

  const Cone* cone;
  std::vector<int> variables;
  Sparse columns;
};

class NewtonSystem {
 public:
  /// Keeps both references. The cones must have been scaled.
  NewtonSystem(const Form& form, KeptFactor& kept);

  /// Of a factorisation. Infinite if it is too large.
  [[nodiscard]] double work() const;
  /// For the cones' present scalings.
  void factor();
  /// dx and dz, refined until the residual is this share of the right-hand side, or no longer falls.
  [[nodiscard]] Iterate solve(const Vector& u, const Vector& v, double accuracy) const;

 private:
  /// The scalings of the cones that are not dense. Returns the order of the system.
  int append_scalings(std::vector<Entry>& entries) const;
  /// Both left-hand sides, with 0 in the rows of dense cones.
  [[nodiscard]] Vector image_of(const Iterate& step) const;
  [[nodiscard]] Iterate solve_once(const Vector& u, const Vector& v) const;

  const Form& form_;
  std::vector<DenseRows> dense_;
  std::vector<int> kept_rows_;  // Their unknowns follow those of x.
  UpperMatrix matrix_;
  std::vector<double> fixed_values_;
  std::vector<Index> places_;  // in the matrix: of the scalings' entries, and then of each dense cone's triangle
  QuasiDefinite* factor_;
};

}  // namespace specbundle::conic
