#include "base/dense.hpp"

#include <lapack.h>

#include <algorithm>
#include <stdexcept>
#include <vector>

#include "base/abandonable.hpp"

namespace specbundle::dense {
namespace {

int lapack_size(Index size) { return static_cast<int>(size); }

void require_convergence(int info) {
  if (info != 0) throw Overflow("an eigenvalue computation failed: the numbers overflowed");
}

Vector run_syevd(Matrix& symmetric, const char* job) {
  const int n = lapack_size(symmetric.rows());
  Vector values(n);
  if (n == 0) return values;
  const int work_size = lapack_size(*job == 'V' ? 1 + 40 * Index{n} + 2 * symmetric.size() : 40 * Index{n});
  const int index_size = 3 + 5 * n;
  Vector work(work_size);
  std::vector<int> indices(index_size);
  int info = 0;
  LAPACK_dsyevd(job, "L", &n, symmetric.data(), &n, values.data(), work.data(), &work_size, indices.data(), &index_size,
                &info);
  require_convergence(info);
  return values.reverse();
}

void mirror_lower(Matrix& matrix) { matrix.triangularView<Eigen::StrictlyUpper>() = matrix.transpose(); }

Index count_above(const Vector& descending, double floor) { return (descending.array() > floor).count(); }

// Only the vectors of positive eigenvalues are turned back from the tridiagonal form.
Matrix compute_positive_root(Matrix symmetric) {
  const int n = lapack_size(symmetric.rows());
  const int work_size = lapack_size(1 + 64 * Index{n} + symmetric.size() + 4160);
  const int index_size = 3 + 5 * n;
  Vector values(n), below(n), reflectors(n), work(work_size);
  std::vector<int> indices(index_size);
  Matrix vectors(n, n);
  int info = 0;
  LAPACK_dsytrd("L", &n, symmetric.data(), &n, values.data(), below.data(), reflectors.data(), work.data(), &work_size,
                &info);
  if (!values.allFinite()) return Matrix::Constant(n, 1, std::numeric_limits<double>::quiet_NaN());
  LAPACK_dstedc("I", &n, values.data(), below.data(), vectors.data(), &n, work.data(), &work_size, indices.data(),
                &index_size, &info);
  require_convergence(info);
  const int rank = lapack_size((values.array() > 0).count());
  Matrix root(n, rank);
  for (Index k = 0; k < rank; ++k) root.col(k) = std::sqrt(values[n - 1 - k]) * vectors.col(n - 1 - k);
  LAPACK_dormtr("L", "L", "N", &n, &rank, symmetric.data(), &n, reflectors.data(), root.data(), &n, work.data(),
                &work_size, &info);
  return root;
}

template <typename Work>
auto decompose(Matrix symmetric, Work work) {
  const double seconds = 1e-10 * real(symmetric.size() * symmetric.rows());
  return abandonably(seconds, std::move(symmetric), work);
}

}  // namespace

Eigenpairs eigenpairs(Matrix symmetric) {
  return decompose(std::move(symmetric), [](Matrix own) {
    Vector values = run_syevd(own, "V");
    return Eigenpairs{std::move(values), own.rowwise().reverse()};
  });
}

Vector eigenvalues(Matrix symmetric) {
  return decompose(std::move(symmetric), [](Matrix own) { return run_syevd(own, "N"); });
}

Matrix positive_root(Matrix symmetric) { return decompose(std::move(symmetric), &compute_positive_root); }

Matrix lower_outer(const Matrix& root) {
  Matrix result = Matrix::Zero(root.rows(), root.rows());
  if (root.size() > 0) result.selfadjointView<Eigen::Lower>().rankUpdate(root);
  return result;
}

Matrix nearest_orthonormal(Matrix wide) {
  const int rows = lapack_size(wide.rows());
  const int cols = lapack_size(wide.cols());
  if (!wide.allFinite()) return Matrix::Identity(rows, cols);
  const int work_size = 40 * cols;
  Vector values(rows), work(work_size);
  Matrix left(rows, rows), right(rows, cols);
  int info = 0;
  LAPACK_dgesvd("S", "S", &rows, &cols, wide.data(), &rows, values.data(), left.data(), &rows, right.data(), &rows,
                work.data(), &work_size, &info);
  require_convergence(info);
  return left * right;
}

Eigenpairs tridiagonal_eigenpairs(Vector diagonal, Vector below) {
  const int n = lapack_size(diagonal.size());
  Matrix vectors(n, n);
  Vector work(2 * n);
  int info = 0;
  LAPACK_dstev("V", &n, diagonal.data(), below.data(), vectors.data(), &n, work.data(), &info);
  require_convergence(info);
  return {diagonal.reverse(), vectors.rowwise().reverse()};
}

Vector tridiagonal_eigenvalues(Vector diagonal, Vector below) {
  const int n = lapack_size(diagonal.size());
  int info = 0;
  LAPACK_dsterf(&n, diagonal.data(), below.data(), &info);
  require_convergence(info);
  return diagonal.reverse();
}

Matrix whiten(Matrix symmetric, const Matrix& factor) {
  factor.triangularView<Eigen::Lower>().solveInPlace(symmetric);
  factor.transpose().triangularView<Eigen::Upper>().solveInPlace<Eigen::OnTheRight>(symmetric);
  return symmetric;
}

Matrix gram(const Eigen::Ref<const Factor>& tall) {
  Matrix result = Matrix::Zero(tall.cols(), tall.cols());
  if (tall.size() > 0) result.selfadjointView<Eigen::Lower>().rankUpdate(tall.transpose());
  mirror_lower(result);
  return result;
}

PrincipalAxes principal_axes(const Eigen::Ref<const Factor>& tall, double floor) {
  if (tall.size() == 0) return {Factor(tall.rows(), 0), Vector()};
  const bool wide = tall.rows() <= tall.cols();
  const Eigenpairs pairs = eigenpairs(wide ? gram(Factor(tall.transpose())) : gram(tall));
  const Index rank = count_above(pairs.values, std::max(floor * pairs.values[0], 1e-300));
  const Vector weights = pairs.values.head(rank);
  if (wide) return {pairs.vectors.leftCols(rank), weights};
  const Matrix rotation = pairs.vectors.leftCols(rank) * weights.cwiseSqrt().cwiseInverse().asDiagonal();
  PrincipalAxes result{Factor(tall.rows(), rank), weights};
  result.axes.noalias() = tall * rotation;
  return result;
}

Factor orthonormal_extension(const Factor& basis, Factor columns) {
  // The second pass removes what the first one's cancellation left, and anything that was only rounding error.
  for (const double floor : {1e-13, 0.25}) {
    if (basis.cols() > 0) columns.noalias() -= basis * (basis.transpose() * columns);
    const PrincipalAxes found = principal_axes(columns);
    columns = found.axes.leftCols(count_above(found.weights, floor));
  }
  return columns;
}

Factor side_by_side(const Factor& left, const Factor& right) {
  if (left.cols() == 0) return right;
  if (right.cols() == 0) return left;
  Factor both(left.rows(), left.cols() + right.cols());
  both << left, right;
  return both;
}

Factor gaussian(Index rows, Index cols, Random& random) {
  std::normal_distribution<double> normal;
  Factor result(rows, cols);
  std::generate_n(result.data(), result.size(), [&] { return normal(random); });
  return result;
}

}  // namespace specbundle::dense
