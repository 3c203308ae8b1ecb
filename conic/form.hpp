// A conic program as the engines take it: with each matrix's triangle once, with logarithms as weights of cones, and
// scaled. No proof rests on it.
#pragma once

#include "base/sparse_cholesky.hpp"
#include "conic/cones/cone.hpp"
#include "conic/logarithms.hpp"

namespace specbundle::conic {

class Form {
 public:
  /// Keeps a reference.
  explicit Form(const ConicProgram& program);
  Form(const Form&) = delete;
  Form& operator=(const Form&) = delete;

  /// P x
  [[nodiscard]] Vector curve(const Vector& x) const;
  [[nodiscard]] Vector primal_residual(const Iterate& at) const { return matrix * at.x + at.s - rhs; }
  [[nodiscard]] Vector dual_residual(const Vector& x, const Vector& z) const {
    return curve(x) + matrix.transpose() * z + cost;
  }
  /// The program's own, where s stands in for b - A x in the logarithms.
  [[nodiscard]] double objective(const Iterate& at) const;
  /// Of the objective, for one of the program's.
  [[nodiscard]] double unit() const { return unit_; }
  /// The program's own errors, roughly, from these residuals of the form.
  [[nodiscard]] Errors errors_of(const Iterate& at, const Vector& primal, const Vector& dual, double objective) const;

  /// The program's x and z. `loss` is as for Logarithms.
  [[nodiscard]] std::pair<Vector, Vector> restore(const Iterate& at, double loss) const;
  /// The reverse of that.
  [[nodiscard]] Iterate from(const Vector& x, const Vector& z) const;

  SparseRows matrix;
  /// P
  UpperMatrix quadratic;
  bool is_curved;
  Vector rhs, cost;
  /// The rows of the zero cone, which come first.
  Index equalities;
  std::vector<std::unique_ptr<Cone>> cones;
  /// The centres of all cones.
  Vector centre;

 private:
  struct Plan;

  [[nodiscard]] std::vector<Plan> plan_cones();
  void equilibrate(const std::vector<Plan>& plans);

  const ConicProgram& program_;
  SparseRows given_;  // A
  Logarithms logarithms_;
  SparseRows packing_;          // from the program's rows to the form's, before scaling
  std::vector<int> variables_;  // the program's, for each of the form's
  Vector row_scales_, column_scales_;
  double unit_ = 1, constant_;
};

}  // namespace specbundle::conic
