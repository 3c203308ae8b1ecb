// Proofs for dense problems whose only rows say that X has a unit diagonal. The nodes of a search come to this form.
#pragma once

#include <span>

#include "proof/bound.hpp"

namespace specbundle::proof {

/// An entry of a sparse vector.
struct Coefficient {
  int index = 0;
  double value = 0;
};

/// Bounds  constant - sum of Z(i,j) X(i,j) over i != j  by the constant plus the trace of Z, if Z is psd. In fact that
/// objective is at most the bound minus <Z,X>. It reads the lower triangle.
Bound prove_unit_diagonal(Rounded constant, const Matrix& slack);

/// How large x'Zx must be, for a psd Z and a vector x of signs.
///
/// For any u, Cauchy and Schwarz give x'Zx >= (u'Zx)^2 / u'Zu. It takes u = W v for a computed inverse W, and allows
/// for the residual Z W - I.
class LeastCosts {
 public:
  /// In full. A cost counts only once the matrix has been proved psd.
  explicit LeastCosts(const Matrix& slack);

  /// Where |v'x| is at least `size`.
  [[nodiscard]] double operator()(std::span<const Coefficient> v, double size) const;

 private:
  Matrix inverse_;    // Empty if there is none.
  Vector residuals_;  // the 1-norm of each column of Z W - I, or more
  Vector largest_;    // in each column of W
};

}  // namespace specbundle::proof
