// All that the eigenvalue routines know of a matrix.
#pragma once

#include "specbundle/types.hpp"

namespace specbundle::eigen_oracle {

class SymmetricOperator {
 public:
  virtual ~SymmetricOperator() = default;

  [[nodiscard]] virtual Index order() const = 0;
  /// At least the largest absolute eigenvalue.
  [[nodiscard]] virtual double radius() const = 0;
  virtual void multiply(const double* in, double* out) const = 0;
  [[nodiscard]] virtual Factor times(const Factor& in) const = 0;
};

}  // namespace specbundle::eigen_oracle
