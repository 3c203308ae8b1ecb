// Dense symmetric linear algebra on LAPACK. Symmetric arguments are read from their lower triangle.
#pragma once

#include <random>
#include <stdexcept>
#include <utility>

#include "specbundle/types.hpp"

namespace specbundle {

using Random = std::mt19937_64;

inline double real(Index count) { return static_cast<double>(count); }

namespace dense {

/// BLAS is at full speed on bands of this many rows or columns.
inline constexpr Index kFullSpeedWidth = 256;

/// Each entry off the diagonal becomes `weight` times its sum with its mirror image.
void add_triangles(Matrix& square, double weight = 1);

/// Thrown by a decomposition of numbers that are no longer finite.
struct Overflow : std::runtime_error {
  using std::runtime_error::runtime_error;
};

/// Largest first.
struct Eigenpairs {
  Vector values;
  Matrix vectors;
};

// Where they are large, these three throw Stopped when a StopScope is due.

Eigenpairs eigenpairs(Matrix symmetric);
/// Largest first.
Vector eigenvalues(Matrix symmetric);
/// R, with R R' the nearest psd matrix, and its longest columns first.
Matrix positive_root(Matrix symmetric);

/// R R', in the lower triangle.
Matrix lower_outer(const Matrix& root);
/// The nearest matrix with orthonormal rows. It must have no more rows than columns.
Matrix nearest_orthonormal(Matrix wide);
Eigenpairs tridiagonal_eigenpairs(Vector diagonal, Vector below);
Vector tridiagonal_eigenvalues(Vector diagonal, Vector below);

// These are shared among threads where they are large, and throw Stopped when a StopScope is due.

/// Overwrites the lower triangle with its Cholesky factor. False if the matrix is not positive definite.
bool cholesky(Matrix& symmetric);
bool cholesky(Eigen::MatrixXf& symmetric);
/// `panel` holds the first columns of a symmetric matrix, and gets those of its Cholesky factor. The lower triangle of
/// `update` becomes what their elimination adds to the other columns.
bool partial_cholesky(Matrix& panel, Matrix& update);
/// The same in place, for the first `width` columns of a whole front.
bool partial_cholesky(Matrix& front, Index width);
Vector cholesky_solve(const Matrix& factor, Vector rhs);
Eigen::VectorXf cholesky_solve(const Eigen::MatrixXf& factor, Eigen::VectorXf rhs);
Matrix cholesky_inverse(const Matrix& factor);
Matrix product(const Matrix& left, const Matrix& right);

/// L^-1 M L^-T, in the lower triangle.
Matrix whiten(Matrix symmetric, const Matrix& factor);

/// A'A, in full.
Matrix gram(const Eigen::Ref<const Factor>& tall);

/// The thin singular value decomposition's left half, without the directions below `floor` times the largest weight.
struct PrincipalAxes {
  Factor axes;     ///< orthonormal columns
  Vector weights;  ///< the eigenvalues of A A', largest first

  [[nodiscard]] Factor factor() const { return axes * weights.cwiseSqrt().asDiagonal(); }
};
/// By default, down to what the Gram matrix can resolve.
PrincipalAxes principal_axes(const Eigen::Ref<const Factor>& tall, double floor = 1e-14);

/// An orthonormal basis of what `columns`, of length about 1, add to the span of the orthonormal `basis`.
Factor orthonormal_extension(const Factor& basis, Factor columns);

Factor side_by_side(const Factor& left, const Factor& right);
Factor gaussian(Index rows, Index cols, Random& random);

}  // namespace dense
}  // namespace specbundle
