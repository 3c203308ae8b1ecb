// The proximal subproblem with every block in full, solved in constraint space: Q = 0 and D = I / t, so the Newton
// system is the Schur complement plus I / t.
#pragma once

#include "sdp/interior_point/dense_problem.hpp"
#include "sdp/interior_point/schur_matrix.hpp"
#include "sdp/linear/formulation.hpp"

namespace specbundle::sdp {

class SchurSystem final : public NewtonSystem {
 public:
  /// Keeps references to all of its arguments.
  SchurSystem(const DenseProblem& problem, const Formulation& formulation, const Vector& centre, double stepsize);

  [[nodiscard]] PrimalDual start() const override;
  /// Lets the dual residual fall only as fast as the gap. It starts as a multiple of I, and so puts a price on the
  /// trace of X, which would else grow huge where the dual has little or no interior. The last y is then seldom
  /// feasible.
  void restrain_primal() { restrains_ = true; }
  /// Between that and the point of this factor and the centre: the nearer to it, the smaller its errors are.
  [[nodiscard]] PrimalDual start_near(const Factor& factor) const;
  [[nodiscard]] Residuals residuals(const PrimalDual& point) const override;
  bool factor(const PrimalDual& point, const Residuals& residuals, const ConeFactors& factors) override;
  PrimalDual direction(double target, const PrimalDual* predictor) override;
  [[nodiscard]] bool couples(const PrimalDual& direction) const override { return couples(direction, *residuals_); }
  [[nodiscard]] bool couples(const PrimalDual& direction, const Residuals& residuals) const;
  void adjust(PrimalDual& point) const override;
  [[nodiscard]] bool is_accurate() const override { return is_accurate_; }

 private:
  void add_schur(Index clique, const ElementTarget& target) const;
  [[nodiscard]] Vector solve(const Vector& rhs) const;
  /// sym(factor * change * Z^-1), where a null `factor` stands for X.
  [[nodiscard]] BlockMatrix scaled(const BlockMatrix& change, const BlockMatrix* factor) const;
  [[nodiscard]] Vector primal_mismatch(const PrimalDual& direction) const;
  /// Returns whether it succeeded.
  bool refine(PrimalDual& direction);

  const DenseProblem& problem_;
  const Formulation& formulation_;
  const Vector& centre_;
  double stepsize_;
  SchurMatrix schur_;

  bool restrains_ = false;
  bool is_accurate_ = true;
  const PrimalDual* point_ = nullptr;
  const Residuals* residuals_ = nullptr;
  BlockMatrix slack_inverse_;
  std::vector<std::optional<SparseFactor>> sparse_factors_;
  BlockMatrix residual_part_;  // of dX
};

}  // namespace specbundle::sdp
