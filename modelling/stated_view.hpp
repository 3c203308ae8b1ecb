// A StatedProgram as a ConicProgram, with no rounding. The variables' cones become rows.
#pragma once

#include <map>

#include "base/stated_program.hpp"
#include "specbundle/conic.hpp"

namespace specbundle::modelling {

class StatedView {
 public:
  /// Keeps a reference.
  explicit StatedView(const StatedProgram& stated);

  /// It minimises, so its objective is negated where the stated one is maximised.
  [[nodiscard]] const ConicProgram& program() const { return program_; }

  [[nodiscard]] Vector stated_x(const Vector& x) const;
  [[nodiscard]] Vector stated_y(const Vector& z) const { return (rows_.transpose() * z).head(stated_rows_); }
  /// Of that y and then of the reduced costs, for these of z.
  [[nodiscard]] Vector stated_radii(const Vector& radii) const { return rows_.cwiseAbs().transpose() * radii; }
  /// The multipliers of the variables' cones. Those of a variable that became free are 0.
  [[nodiscard]] Vector reduced_costs(const Vector& z) const {
    return (rows_.transpose() * z).tail(rows_.cols() - stated_rows_);
  }
  /// For each place of x, one more than its column. That is negated for the second half of a free variable.
  [[nodiscard]] Vector signed_columns() const;
  [[nodiscard]] Vector conic_x(const Vector& x) const;
  /// With the reduced costs as the multipliers of the variables' cones. For a ray, the costs have the weight 0.
  [[nodiscard]] Vector conic_z(const Vector& y, double cost_weight = 1) const;

 private:
  using Triplets = std::vector<Eigen::Triplet<double>>;

  void find_halves();
  void number_columns();
  /// Appends the rows of a cone whose places start at `first`.
  void add_cone(const StatedCone& cone, Index first, Triplets& rows, Triplets& inverse);

  const StatedProgram& stated_;
  Index stated_rows_;
  std::vector<int> column_of_;  // for each place of x
  // Two nonnegative variables with opposite data are one free variable. As two, they would leave the dual no interior.
  // This has 1 for the first, which stands for the difference, -1 for the second, and 0 for all others.
  std::vector<int> half_;
  std::map<Index, Index> first_half_;
  int rows_so_far_ = 0;
  // From the places of A x + b and then of x to the rows of the program, and the transpose of its inverse.
  Eigen::SparseMatrix<double> rows_, inverse_;
  ConicProgram program_;
};

}  // namespace specbundle::modelling
