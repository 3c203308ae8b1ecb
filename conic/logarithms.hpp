// Modelling languages write a term -w log s of the objective as -w t, with (t, 1, s) in an exponential cone. For
// -w log det S they take the logarithms of a diagonal D, with [D, U; U', S] psd for an upper triangular U that has the
// diagonal D. This finds both forms, so that the engines can take the terms as they were meant, and puts the rest back.
#pragma once

#include <optional>
#include <span>

#include "proof/conic_layout.hpp"

namespace specbundle::conic {

using SparseRows = Eigen::SparseMatrix<double, Eigen::RowMajor>;

class Logarithms {
 public:
  /// The row s of a cone, which has the rows from `row - 2` on.
  struct Scalar {
    Index row;
    int variable;  // t
    double slope;  // of t in its row of A
    double weight;
  };
  /// The matrix S of a semidefinite cone of twice its order.
  struct Determinant {
    Index first, order;
    std::vector<Scalar> diagonal = {};
    std::vector<int> triangle = {};  // the variables of U, by columns
  };

  /// `matrix` is A. Keeps references.
  Logarithms(const ConicProgram& program, const SparseRows& matrix);

  /// Without those of the determinants.
  [[nodiscard]] const std::vector<Scalar>& scalars() const { return scalars_; }
  /// Null unless the cone that starts at this row is one.
  [[nodiscard]] const Determinant* determinant_at(Index first) const;
  /// Of an exponential cone.
  [[nodiscard]] bool has_taken(Index first) const { return is_taken_[first]; }
  /// Whether a variable only served to state a logarithm.
  [[nodiscard]] bool has_removed(Index variable) const { return is_removed_[variable]; }
  /// What the objective has gained by that.
  [[nodiscard]] double constant() const { return constant_; }

  /// Sets those variables and the multipliers of those rows. They go inside their cones by as much as lowers the dual
  /// objective by `loss`.
  void complete(Vector& x, Vector& z, double loss) const;

 private:
  /// The only variable of a row that is just that variable, or else -1.
  [[nodiscard]] int variable_of(Index row) const;
  [[nodiscard]] bool is_constant(Index row, double value) const;
  [[nodiscard]] std::optional<Determinant> match(const proof::ConeRows& cone, const std::vector<Index>& uses,
                                                 const std::vector<const Scalar*>& log_of) const;
  void complete(const Scalar& term, double argument, double margin, Vector& x, Vector& z) const;
  void complete(const Determinant& term, const Vector& s, double margin, Vector& x, Vector& z) const;

  const ConicProgram& program_;
  const SparseRows& matrix_;
  std::vector<Scalar> scalars_;
  std::vector<Determinant> determinants_;
  std::vector<bool> is_taken_, is_removed_;
  double constant_ = 0, total_weight_ = 0;
};

}  // namespace specbundle::conic
