// Work of cubic cost is cut into bands of columns, so that threads can share it and a stop is noticed between them.
#include <cblas.h>
#include <lapack.h>

#include "base/dense.hpp"
#include "base/parallel.hpp"
#include "base/stop_scope.hpp"

namespace specbundle::dense {
namespace {

template <typename T>
using ViewOf = Eigen::Ref<std::conditional_t<std::is_same_v<T, double>, Matrix, Eigen::MatrixXf>>;
using View = ViewOf<double>;

/// The routine of BLAS for T.
template <typename T>
constexpr auto routine(auto* for_float, auto* for_double) {
  constexpr std::size_t kPlace = std::is_same_v<T, double> ? 1 : 0;
  return std::get<kPlace>(std::pair(for_float, for_double));
}

// Up to here, calling LAPACK takes longer than the arithmetic.
constexpr Index kSmallOrder = 24;

/// On one thread, cutting costs some speed and only serves stops, so work of under a fifth of a second stays whole.
Index band_for(Index size, double flops) {
  const int threads = ThreadScope::threads();
  if (flops < (threads > 1 ? 1e7 : 5e9)) return std::max<Index>(size, 1);
  const Index bands = threads * ((size - 1) / (threads * kFullSpeedWidth) + 1);
  return std::max((size + bands - 1) / bands, kFullSpeedWidth / 4);
}

template <typename Visit>
void for_bands(Index size, Index band, Visit visit) {
  parallel::for_each((size + band - 1) / band, [&](Index k) {
    StopScope::poll();
    visit(k * band, std::min(band, size - k * band));
  });
}

/// In these columns, the lower trapezium of `target` becomes `keep` times itself, minus that of  columns columns'.
template <typename T>
void subtract_outer(const ViewOf<T>& columns, T keep, ViewOf<T> target, Index first, Index count) {
  const auto depth = static_cast<int>(columns.cols());
  const auto from = static_cast<int>(columns.outerStride());
  const auto to = static_cast<int>(target.outerStride());
  const auto width = static_cast<int>(count);
  const auto below = static_cast<int>(target.rows() - first - count);
  const T* const top = columns.data() + first;
  routine<T>(cblas_ssyrk, cblas_dsyrk)(CblasColMajor, CblasLower, CblasNoTrans, width, depth, -1, top, from, keep,
                                       &target(first, first), to);
  if (below == 0) return;
  routine<T>(cblas_sgemm, cblas_dgemm)(CblasColMajor, CblasNoTrans, CblasTrans, below, width, depth, -1, top + width,
                                       from, top, from, keep, &target(first + count, first), to);
}

void subtract_outer(const View& columns, double keep, View target) {
  for_bands(target.cols(), band_for(target.cols(), real(target.size() * columns.cols())),
            [&](Index first, Index count) { subtract_outer(columns, keep, target, first, count); });
}

bool factor_small_panel(View& panel) {
  for (Index j = 0; j < panel.cols(); ++j) {
    double* const column = &panel(0, j);
    for (Index k = 0; k < j; ++k) {
      const double* const earlier = &panel(0, k);
      const double weight = earlier[j];
      for (Index i = j; i < panel.rows(); ++i) column[i] -= weight * earlier[i];
    }
    if (!(column[j] > 0)) return false;
    column[j] = std::sqrt(column[j]);
    for (Index i = j + 1; i < panel.rows(); ++i) column[i] /= column[j];
  }
  return true;
}

/// Column j of the inverse follows from the later ones (Takahashi's recurrence).
Matrix small_inverse(const Matrix& factor) {
  const Index n = factor.rows();
  Matrix inverse = Matrix::Zero(n, n);
  for (Index j = n - 1; j >= 0; --j) {
    double* const column = &inverse(0, j);
    const double pivot = 1 / factor(j, j);
    for (Index k = j + 1; k < n; ++k) {
      const double* const later = &inverse(0, k);
      const double weight = pivot * factor(k, j);
      for (Index i = j + 1; i < n; ++i) column[i] -= weight * later[i];
    }
    column[j] = pivot * pivot;
    for (Index i = j + 1; i < n; ++i) {
      column[j] -= pivot * factor(i, j) * column[i];
      inverse(j, i) = column[i];
    }
  }
  return inverse;
}

/// For a band of columns from which all earlier ones have been subtracted.
template <typename T>
bool factor_band(ViewOf<T> band) {
  const auto width = static_cast<int>(band.cols());
  const auto stride = static_cast<int>(band.outerStride());
  int info = 0;
  if constexpr (std::is_same_v<T, double>) {
    LAPACK_dpotrf("L", &width, band.data(), &stride, &info);
  } else {
    LAPACK_spotrf("L", &width, band.data(), &stride, &info);
  }
  const Index below = info == 0 ? band.rows() - width : 0;
  for_bands(below, band_for(below, real(below * width * width)), [&](Index row, Index count) {
    routine<T>(cblas_strsm, cblas_dtrsm)(CblasColMajor, CblasRight, CblasLower, CblasTrans, CblasNonUnit,
                                         static_cast<int>(count), width, 1, band.data(), stride, &band(width + row, 0),
                                         stride);
  });
  return info == 0;
}

// One thread factors the next band while the others still subtract the last one from the rest.
template <typename T>
bool factor_in_bands(ViewOf<T> panel) {
  Index band = band_for(panel.cols(), real(panel.size() * panel.cols()) / 3);
  if (ThreadScope::threads() > 1 && band < panel.cols())
    band = std::clamp<Index>(panel.cols() / 128 * 8, kFullSpeedWidth / 4, kFullSpeedWidth);
  bool is_definite = panel.cols() == 0 || factor_band<T>(panel.leftCols(band));
  for (Index done = band; done < panel.cols() && is_definite; done += band) {
    auto last = panel.block(done, done - band, panel.rows() - done, band);
    auto rest = panel.bottomRightCorner(last.rows(), panel.cols() - done);
    for_bands(rest.cols(), band, [&](Index first, Index count) {
      subtract_outer<T>(last, 1, rest, first, count);
      if (first == 0) is_definite = factor_band<T>(rest.leftCols(count));
    });
  }
  return is_definite;
}

bool factor_panel(View panel) {
  return panel.rows() <= kSmallOrder ? factor_small_panel(panel) : factor_in_bands<double>(panel);
}

template <typename T>
void substitute(const T* factor, Index order, T* rhs) {
  const auto n = static_cast<int>(order);
  if (n == 0) return;
  for (const auto side : {CblasNoTrans, CblasTrans})
    routine<T>(cblas_strsv, cblas_dtrsv)(CblasColMajor, CblasLower, side, CblasNonUnit, n, factor, n, rhs, 1);
}

}  // namespace

bool cholesky(Eigen::MatrixXf& symmetric) {
  return factor_in_bands<float>(symmetric) && symmetric.diagonal().allFinite();
}

bool cholesky(Matrix& symmetric) { return factor_panel(symmetric) && symmetric.diagonal().allFinite(); }

bool partial_cholesky(Matrix& panel, Matrix& update) {
  const Index rest = panel.rows() - panel.cols();
  update.resize(rest, rest);
  if (!factor_panel(panel)) return false;
  subtract_outer(panel.bottomRows(rest), 0, update);
  return true;
}

bool partial_cholesky(Matrix& front, Index width) {
  const Index rest = front.rows() - width;
  if (!factor_panel(front.leftCols(width))) return false;
  subtract_outer(front.bottomLeftCorner(rest, width), 1, front.bottomRightCorner(rest, rest));
  return front.diagonal().allFinite();
}

Vector cholesky_solve(const Matrix& factor, Vector rhs) {
  substitute(factor.data(), rhs.size(), rhs.data());
  return rhs;
}

Eigen::VectorXf cholesky_solve(const Eigen::MatrixXf& factor, Eigen::VectorXf rhs) {
  substitute(factor.data(), rhs.size(), rhs.data());
  return rhs;
}

Matrix cholesky_inverse(const Matrix& factor) {
  if (factor.rows() <= kSmallOrder) return small_inverse(factor);
  const auto n = static_cast<int>(factor.rows());
  const Index band = band_for(n, real(factor.size() * n));
  Matrix inverse = band == n ? factor : Matrix::Identity(n, n);
  int info = 0;
  if (band == n) LAPACK_dpotri("L", &n, inverse.data(), &n, &info);
  for_bands(band == n ? 0 : n, band, [&](Index first, Index count) {
    for (const auto side : {CblasNoTrans, CblasTrans}) {
      cblas_dtrsm(CblasColMajor, CblasLeft, CblasLower, side, CblasNonUnit, static_cast<int>(n - first),
                  static_cast<int>(count), 1, &factor(first, first), n, &inverse(first, first), n);
    }
  });
  inverse.triangularView<Eigen::StrictlyUpper>() = inverse.transpose();
  return inverse;
}

// In tiles whose columns are cache lines, so that each line is fetched once.
void add_triangles(Matrix& square, double weight) {
  constexpr Index kTile = 8;
  const Index order = square.rows();
  const auto add_strip = [&](Index first, Index end) {
    if (order >= kFullSpeedWidth) StopScope::poll();
    for (Index top = first; top < order; top += kTile) {
      for (Index left = first; left < end && left <= top; left += kTile) {
        if (left < top && top + kTile <= order) {
          auto lower = square.block<kTile, kTile>(top, left);
          auto upper = square.block<kTile, kTile>(left, top);
          const Eigen::Matrix<double, kTile, kTile> sum = weight * (lower + upper.transpose());
          lower = sum;
          upper = sum.transpose();
          continue;
        }
        for (Index j = left; j < std::min(left + kTile, order); ++j) {
          for (Index i = std::max(top, j + 1); i < std::min(top + kTile, order); ++i)
            square(i, j) = square(j, i) = weight * (square(i, j) + square(j, i));
        }
      }
    }
  };
  parallel::for_pieces(order, order < kFullSpeedWidth ? kFullSpeedWidth : kTile * kTile, add_strip);
}

Matrix product(const Matrix& left, const Matrix& right) {
  Matrix result(left.rows(), right.cols());
  for_bands(right.cols(), band_for(right.cols(), 2 * real(left.size() * right.cols())), [&](Index first, Index count) {
    result.middleCols(first, count).noalias() = left * right.middleCols(first, count);
  });
  return result;
}

}  // namespace specbundle::dense
