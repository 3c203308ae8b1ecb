// A reduced problem on one vector: the triangle of each block, scaled so that inner products are those of the
// matrices, and then a slack for each inequality.
#pragma once

#include <Eigen/SparseCore>

#include "base/psd_projector.hpp"
#include "sdp/presolve/reduced.hpp"

namespace specbundle::sdp {

class PackedProblem {
 public:
  /// Keeps a reference.
  explicit PackedProblem(const Reduced& problem);

  /// The nearest point of the cone, with X orthogonal to the null spaces.
  Vector project(const Vector& packed, Leeway leeway);
  /// A factor of each block, or of each run of scalars, from the last exact projection.
  [[nodiscard]] std::vector<Matrix> roots(const Vector& projected) const;
  /// Outside the null spaces, and without the slacks.
  [[nodiscard]] double top_eigenvalue(const Vector& packed) const;
  /// R R', with the slacks that it leaves.
  [[nodiscard]] Vector pack(const Factor& factor) const;
  /// How many come before the slacks.
  [[nodiscard]] Index matrix_size() const { return starts_.back(); }

  Eigen::SparseMatrix<double, Eigen::RowMajor> rows;
  Vector cost;

 private:
  /// The lower triangle. On the null space it is a negative multiple of I.
  [[nodiscard]] Matrix unpack(const Vector& packed, Index block) const;
  void store(const Matrix& lower, Index block, Vector& packed) const;

  const Reduced& problem_;
  std::vector<Index> starts_ = {0};
  std::vector<std::unique_ptr<PsdProjector>> projectors_;  // null for a scalar
};

}  // namespace specbundle::sdp
