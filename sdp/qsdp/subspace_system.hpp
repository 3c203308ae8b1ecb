// The quadratic SDP of a low-rank model, solved in the space of its few variables:
//
//   max cost'x - x'Hx / 2   subject to   trace X = a,
//
// where x lists the lower triangle of each cone by columns, off-diagonal entries times sqrt(2), and then the scalars.
#pragma once

#include "sdp/qsdp/interior_point.hpp"

namespace specbundle::sdp {

inline Index packed_size(Index order) { return order * (order + 1) / 2; }

/// Writes the symmetric part of `matrix` to out[0 .. packed_size).
void pack(const Matrix& matrix, double* out);

class SubspaceSystem final : public NewtonSystem {
 public:
  /// Reads the lower triangle of `hessian`. `accuracy` is absolute, in the objective.
  SubspaceSystem(std::vector<Index> orders, Vector cost, Matrix hessian, double trace, double accuracy);

  [[nodiscard]] PrimalDual start() const override;
  [[nodiscard]] Residuals residuals(const PrimalDual& point) const override;
  bool factor(const PrimalDual& point, const Residuals& residuals, const ConeFactors& factors) override;
  PrimalDual direction(double target, const PrimalDual* predictor) override;
  [[nodiscard]] bool couples(const PrimalDual& /*direction*/) const override { return true; }

  [[nodiscard]] Vector packed(const BlockMatrix& matrix) const;

 private:
  [[nodiscard]] BlockMatrix unpacked(const Vector& packed) const;
  [[nodiscard]] Vector hessian_times(const Vector& x) const;

  std::vector<Index> orders_;
  Vector cost_;
  Matrix hessian_;
  double trace_;
  double accuracy_;
  Index scalars_;
  Vector identity_;

  const PrimalDual* point_ = nullptr;
  const Residuals* residuals_ = nullptr;
  std::vector<Matrix> primal_inverses_;
  Matrix factor_;
  Vector solved_identity_;
};

}  // namespace specbundle::sdp
