// The matrix on which a probabilistic proof runs, with a bound on the error of its products.
#pragma once

#include "base/banded_matrix.hpp"
#include "proof/enclosure.hpp"

namespace specbundle::proof {

/// A matrix M such that all of the enclosure is psd if M is above margin() I. docs/proof.md derives the bounds.
class LanczosOperator {
 public:
  /// Keeps a reference.
  explicit LanczosOperator(const Enclosure& matrix);

  void multiply(const Vector& in, Vector& out) const;

  /// At least the norm of M.
  [[nodiscard]] double norm() const { return norm_; }
  /// A computed product with x lies within this times |x| of M x, short of underflow.
  [[nodiscard]] double product_error() const { return product_error_; }
  [[nodiscard]] double margin() const { return margin_; }

 private:
  /// weight * left right'
  struct OuterProduct {
    double weight;
    Vector left;
    Vector right;
  };

  void add_term(OuterProduct term);
  void soften(const std::vector<OuterProduct>& stiff);

  const Enclosure& matrix_;
  Vector scale_;
  BandedMatrix sparse_;
  std::vector<OuterProduct> terms_;
  double norm_ = 0;
  double product_error_ = 0;
  double margin_ = 0;
};

}  // namespace specbundle::proof
