// The scaling is Nesterov and Todd's: R' Z R = R^-1 S R^-T is diagonal, and H maps Z to R R' Z R R'.
#include <numbers>

#include "base/stop_scope.hpp"
#include "base/work.hpp"
#include "conic/cones/cone.hpp"

namespace specbundle::conic {
namespace {

class SemidefiniteCone final : public Cone {
 public:
  SemidefiniteCone(Index first, Index order, double weight)
      : Cone(first, order * (order + 1) / 2), order_(order), weight_(weight) {}

  void centre(Vector& point) const override { pack(Matrix::Identity(order_, order_), &point[first()]); }
  void project(Vector& point, double step, Leeway leeway) override {
    pack(projector_.project(unpack(point), step * weight_, leeway), &point[first()]);
  }
  [[nodiscard]] double logarithms(const Vector& s) const override {
    if (weight_ == 0) return 0;
    Matrix factor = unpack(s);
    return dense::cholesky(factor) ? 2 * weight_ * factor.diagonal().array().log().sum() : -kInfinity;
  }
  [[nodiscard]] double gap(const Vector& s, const Vector& z) const override {
    return std::abs(part(s).dot(part(z)) - weight_ * real(order_));
  }
  [[nodiscard]] double work() const override { return 2000 + real(order_ * order_) * (50 + real(order_) / 8); }

  bool scale(const Iterate& at) override {
    Matrix lower = unpack(at.s);
    if (!dense::cholesky(lower)) return false;
    lower = lower.triangularView<Eigen::Lower>();
    const auto [squares, vectors] = dense::eigenpairs(congruent(lower.transpose(), unpack(at.z)));
    if (!(squares.minCoeff() > 0)) return false;
    lambda_ = squares.cwiseSqrt();
    root_ = dense::product(lower, vectors) * lambda_.cwiseSqrt().cwiseInverse().asDiagonal();
    inverse_root_ =
        lambda_.cwiseSqrt().asDiagonal() * lower.transpose().triangularView<Eigen::Upper>().solve(vectors).transpose();
    inverse_ = dense::product(inverse_root_.transpose(), inverse_root_);
    return true;
  }
  void aim(const Iterate& at, double mu, const Iterate* affine, Vector& d) const override {
    part(d) = part(at.s);
    if (affine == nullptr && mu + weight_ == 0) return;
    Matrix change = Matrix::Zero(order_, order_);
    if (affine != nullptr) {
      const auto [ds, dz] = scaled(*affine);
      change = dense::product(ds, dz);
      change = ((change + change.transpose()).array() /
                (lambda_.replicate(1, order_).rowwise() + lambda_.transpose()).array())
                   .eval();
    }
    change.diagonal() -= (mu + weight_) * lambda_.cwiseInverse();
    pack(congruent(root_, change), &d[first()]);
    part(d) += part(at.s);
  }
  [[nodiscard]] double longest_step(const Iterate& /*at*/, const Iterate& step, double limit) const override {
    const Vector roots = lambda_.cwiseSqrt().cwiseInverse();
    for (const Matrix& change : scaled(step)) {
      const Matrix relative = roots.asDiagonal() * change * roots.asDiagonal();
      Matrix end = Matrix::Identity(order_, order_) + limit * relative;
      if (!dense::cholesky(end)) limit = 1 / std::max(1 / limit, -dense::eigenvalues(relative).minCoeff());
    }
    return limit;
  }

  [[nodiscard]] bool is_dense() const override { return true; }
  // In two halves, or its rounding errors would swamp the small eigenvalues of Z.
  void multiply(const Vector& in, Vector& out) const override {
    pack(congruent(inverse_root_.transpose(), congruent(inverse_root_, unpack(in))), &out[first()]);
  }
  [[nodiscard]] Matrix schur(const Sparse& columns) const override {
    std::vector<std::pair<Index, Index>> places;
    for (Index col = 0; col < order_; ++col) {
      for (Index row = col; row < order_; ++row) places.emplace_back(row, col);
    }
    const Index count = columns.cols();
    const bool by_gram = gram_work(real(count)) < real(columns.nonZeros() * count);
    Matrix images(size(), by_gram ? count : 1), result = Matrix::Zero(count, count);
    for (Index col = 0; col < count; ++col) {
      StopScope::poll();
      pack(congruent(by_gram ? inverse_root_ : inverse_, columns, col, places), &images(0, by_gram ? col : 0));
      for (Index row = col; row < count && !by_gram; ++row) result(row, col) = columns.col(row).dot(images.col(0));
    }
    if (by_gram) result.selfadjointView<Eigen::Lower>().rankUpdate(images.transpose());
    return result;
  }
  [[nodiscard]] double schur_work(double columns, double nonzeros) const override {
    const double support = std::min(real(order_), 2 * nonzeros / std::max(columns, 1.0));
    return columns * real(size()) * (2 + 4 * support / kFlopsPerWork) +
           std::min(gram_work(columns), nonzeros * columns) / 2;
  }

 private:
  [[nodiscard]] double gram_work(double columns) const { return 2 * real(size()) * columns * columns / kFlopsPerWork; }

  [[nodiscard]] Matrix unpack(const Vector& whole) const { return unpack(whole.data() + first()); }
  [[nodiscard]] Matrix unpack(const double* in) const {
    Matrix matrix(order_, order_);
    for (Index col = 0; col < order_; in += order_ - col++) {
      matrix.col(col).tail(order_ - col) = Vector::Map(in, order_ - col) * (std::numbers::sqrt2 / 2);
      matrix(col, col) = *in;
    }
    return matrix.selfadjointView<Eigen::Lower>();
  }
  void pack(const Matrix& matrix, double* out) const {
    for (Index col = 0; col < order_; out += order_ - col++) {
      Vector::Map(out, order_ - col) = std::numbers::sqrt2 * matrix.col(col).tail(order_ - col);
      *out = matrix(col, col);
    }
  }

  /// T M T'
  static Matrix congruent(const Matrix& transform, const Matrix& matrix) {
    return dense::product(dense::product(transform, matrix), transform.transpose());
  }
  /// The same for a column of A, at a cost in proportion to the indices that it has.
  [[nodiscard]] Matrix congruent(const Matrix& transform, const Sparse& columns, Index column,
                                 const std::vector<std::pair<Index, Index>>& places) const {
    if (2 * columns.col(column).nonZeros() > size())
      return congruent(transform, unpack(Vector(columns.col(column)).data()));
    std::vector<Index> support, slots(order_, -1);
    Matrix half(order_, std::min<Index>(order_, 2 * columns.col(column).nonZeros()));
    half.setZero();
    const auto add = [&](Index row, Index col, double value) {
      if (slots[col] < 0) {
        slots[col] = std::ssize(support);
        support.push_back(col);
      }
      half.col(slots[col]) += value * transform.col(row);
    };
    for (Sparse::InnerIterator entry(columns, column); entry; ++entry) {
      const auto [row, col] = places[entry.row()];
      add(row, col, row == col ? entry.value() : entry.value() / std::numbers::sqrt2);
      if (row != col) add(col, row, entry.value() / std::numbers::sqrt2);
    }
    Matrix used(order_, std::ssize(support));
    for (Index k = 0; k < used.cols(); ++k) used.col(k) = transform.col(support[k]);
    return half.leftCols(used.cols()) * used.transpose();
  }
  [[nodiscard]] std::array<Matrix, 2> scaled(const Iterate& step) const {
    return {congruent(inverse_root_, unpack(step.s)), congruent(root_.transpose(), unpack(step.z))};
  }

  Index order_;
  double weight_;
  PsdProjector projector_;
  Vector lambda_;
  Matrix root_, inverse_root_, inverse_;  // R, R^-1 and (R R')^-1
};

}  // namespace

std::unique_ptr<Cone> semidefinite_cone(Index first, Index order, double weight) {
  return std::make_unique<SemidefiniteCone>(first, order, weight);
}

}  // namespace specbundle::conic
