// Kuczynski and Wozniakowski (1992): for a psd B of order n, k Lanczos steps from a uniformly random start leave the
// top Ritz value below (1 - e) lambda_max with probability at most 1.648 sqrt(n) exp(-sqrt(e) (2k - 1)). With
// B = c I - Z and c >= lambda_max(Z), a lowest Ritz value z of Z gives lambda_min(Z) >= (z - e c) / (1 - e).
//
// Positive rank-one terms may have huge weights, which would inflate c. Lanczos therefore runs on their complement, and
// the bound for a 2 by 2 block matrix joins the two parts.
#include <algorithm>
#include <cmath>

#include "eigen_oracle/certificate.hpp"
#include "eigen_oracle/largest_eigenvalue.hpp"
#include "eigen_oracle/plain_lanczos.hpp"

namespace specbundle::eigen_oracle {
namespace {

// The bound is tested at most this often, each time with its share of the failure probability.
constexpr int kMaxTests = 64;
constexpr Index kParallelEntries = 200000;

/// D Z D without the positive rank-one terms, where D makes the diagonal about 1.
class Equilibrated {
 public:
  explicit Equilibrated(const Enclosure& matrix) : matrix_(matrix), scale_(matrix.sparse.order()) {
    const UpperMatrix& upper = matrix.sparse;
    const Index order = upper.order();
    const bool sparse_only = matrix.operators.empty() && matrix.rank_ones.empty();
    for (Index i = 0; i < order; ++i) {
      scale_[i] = sparse_only && upper.diagonal(i) > 0 ? 1 / std::sqrt(upper.diagonal(i)) : 1;
    }
    const Eigen::Map<const Eigen::SparseMatrix<double, Eigen::ColMajor, std::int64_t>> view(
        order, order, std::ssize(upper.rows), upper.starts.data(), upper.rows.data(), upper.values.data());
    sparse_ = Eigen::SparseMatrix<double>(view).selfadjointView<Eigen::Upper>();
    // Gershgorin's discs for the similar matrix D^2 Z.
    Vector discs = Vector::Zero(order);
    Vector errors = Vector::Zero(order);
    for (Index col = 0; col < order; ++col) {
      for (auto k = upper.starts[col]; k < upper.starts[col + 1]; ++k) {
        errors[col] += matrix.errors[k];
        errors[upper.rows[k]] += matrix.errors[k];
      }
      for (Sparse::InnerIterator it(sparse_, col); it; ++it) {
        discs[col] += std::abs(it.value());
        it.valueRef() *= scale_[col] * scale_[it.index()];
      }
    }
    ceiling_ = discs.cwiseProduct(scale_.cwiseAbs2()).maxCoeff();
    for (const auto& [weight, term] : matrix.operators) ceiling_ += std::abs(weight) * term->norm_bound;
    double radius = ceiling_;
    for (const auto& [weight, term] : matrix.rank_ones) radius -= std::min(weight, 0.0) * term->vector.squaredNorm();
    margin_ =
        errors.cwiseProduct(scale_.cwiseAbs2()).maxCoeff() + rounding_gamma(100 * std::sqrt(real(order))) * radius;
  }

  void multiply(const Vector& in, Vector& out) const {
    constexpr int kLookAhead = 48;
    const Index order = in.size();
    const int* const starts = sparse_.outerIndexPtr();
    const int* const columns = sparse_.innerIndexPtr();
    const double* const values = sparse_.valuePtr();
    const int last = starts[order] - 1;
#pragma omp parallel for schedule(static) if (sparse_.nonZeros() > kParallelEntries)
    for (Index row = 0; row < order; ++row) {
      double sum = 0;
      for (int k = starts[row]; k < starts[row + 1]; ++k) {
        __builtin_prefetch(&in[columns[std::min(k + kLookAhead, last)]]);
        sum += values[k] * in[columns[k]];
      }
      out[row] = sum;
    }
    for (const auto& [weight, term] : matrix_.rank_ones) {
      const Index size = term->vector.size();
      if (weight < 0)
        out.segment(term->first, size) += weight * term->vector.dot(in.segment(term->first, size)) * term->vector;
    }
    for (const auto& [weight, term] : matrix_.operators) {
      out.segment(term->first, term->order) += weight * term->multiply(in.segment(term->first, term->order)).col(0);
    }
  }

  /// c: at least the largest eigenvalue.
  [[nodiscard]] double ceiling() const { return ceiling_; }
  /// Covers the errors of forming the matrix, and allows for those of its products.
  [[nodiscard]] double margin() const { return margin_; }

 private:
  using Sparse = Eigen::SparseMatrix<double, Eigen::RowMajor>;

  const Enclosure& matrix_;
  Vector scale_;
  Sparse sparse_;
  double ceiling_ = 0;
  double margin_ = 0;
};

/// The span of the positive rank-one terms.
struct StiffPart {
  Factor basis;
  double lowest = kInfinity;  // of the matrix on that span
  double coupling = 0;        // to the complement
};

StiffPart split_off_stiff_part(const Enclosure& matrix, const Equilibrated& soft) {
  const Index order = matrix.sparse.order();
  Factor roots(order, 0);
  Factor directions(order, 0);
  for (const auto& [weight, term] : matrix.rank_ones) {
    if (weight <= 0) continue;
    Factor column = Factor::Zero(order, 1);
    column.middleRows(term->first, term->vector.size()) = term->vector;
    roots = dense::side_by_side(roots, std::sqrt(weight) * column);
    directions = dense::side_by_side(directions, column.normalized());
  }
  StiffPart part{dense::orthonormal_extension({}, directions)};
  if (part.basis.cols() == 0) return part;
  Factor image(order, part.basis.cols());
  Vector product(order);
  for (Index k = 0; k < image.cols(); ++k) {
    soft.multiply(part.basis.col(k), product);
    image.col(k) = product;
  }
  const Matrix projected = part.basis.transpose() * image;
  const Vector values = dense::eigenvalues(projected + dense::gram(Factor(roots.transpose() * part.basis)));
  part.lowest = values.minCoeff() - rounding_gamma(10 * real(order)) * values.cwiseAbs().maxCoeff();
  part.coupling = 1.001 * (image - part.basis * projected).norm();
  return part;
}

}  // namespace

Verdict prove_by_lanczos(const Enclosure& matrix, double failure_probability, Index max_steps, Random& random) {
  const Index order = matrix.sparse.order();
  if (order == 0) return Verdict::proved;
  const Equilibrated soft(matrix);
  const StiffPart stiff = split_off_stiff_part(matrix, soft);
  const double ceiling = soft.ceiling();
  if (!std::isfinite(ceiling)) return Verdict::not_proved;

  // On the stiff span this operator is `ceiling` times the identity, which adds no low eigenvalue.
  Vector inside(order);
  const auto product = [&](const Vector& in, Vector& out) {
    if (stiff.basis.cols() == 0) return soft.multiply(in, out);
    const Vector along = stiff.basis.transpose() * in;
    inside = in - stiff.basis * along;
    soft.multiply(inside, out);
    out += stiff.basis * (ceiling * along - stiff.basis.transpose() * out);
  };
  PlainLanczos lanczos(product, dense::gaussian(order, 1, random).col(0));
  const double exponent = std::log(1.648 * std::sqrt(real(order)) * kMaxTests / failure_probability);
  const auto proves = [&](double lowest) {
    return -combine_bounds(-lowest, -stiff.lowest, stiff.coupling) >= soft.margin();
  };
  Index steps = 16;
  for (int test = 0; test < kMaxTests && steps <= max_steps; ++test, steps += steps / 6) {
    const double ritz = lanczos.lowest_after(steps);
    if (!proves(ritz)) return Verdict::not_proved;
    const double shortfall = std::pow(exponent / (2 * real(steps) - 1), 2);
    if (shortfall < 1 && proves((ritz - shortfall * ceiling) / (1 - shortfall))) return Verdict::proved;
  }
  return Verdict::not_proved;
}

}  // namespace specbundle::eigen_oracle
