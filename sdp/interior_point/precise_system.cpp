#include "sdp/interior_point/precise_system.hpp"

#include <qd/dd_real.h>

#include "base/stop_scope.hpp"

namespace specbundle::sdp {
namespace {

using Numbers = std::vector<dd_real>;

/// By columns.
class Square {
 public:
  explicit Square(Index order = 0) : order_(order), entries_(order * order) {}
  explicit Square(const Matrix& matrix)
      : order_(matrix.rows()), entries_(matrix.data(), matrix.data() + matrix.size()) {}

  [[nodiscard]] Index order() const { return order_; }
  dd_real& operator()(Index i, Index j) { return entries_[j * order_ + i]; }
  const dd_real& operator()(Index i, Index j) const { return entries_[j * order_ + i]; }

  /// Adds `weight` times a column of `other` to one of its own, from row `first` on.
  void add_column(Index own, const dd_real& weight, const Square& other, Index column, Index first = 0) {
    for (Index i = first; !weight.is_zero() && i < order_; ++i) (*this)(i, own) += weight * other(i, column);
  }

  /// Overwrites the lower triangle with L D, of the factors L D L'. False if it is not positive definite.
  bool factor() {
    for (Index j = 0; j < order_; ++j) {
      StopScope::poll();
      for (Index k = 0; k < j; ++k) add_column(j, -(*this)(j, k) / (*this)(k, k), *this, k, j);
      if (!((*this)(j, j) > 0)) return false;
    }
    return true;
  }

  /// After factor().
  void solve(dd_real* x) const {
    for (Index j = 0; j < order_; ++j) {
      x[j] /= (*this)(j, j);
      for (Index i = j + 1; i < order_; ++i) x[i] -= (*this)(i, j) * x[j];
    }
    for (Index j = order_ - 1; j >= 0; --j) {
      dd_real sum;
      for (Index i = j + 1; i < order_; ++i) sum += (*this)(i, j) * x[i];
      x[j] -= sum / (*this)(j, j);
    }
  }

 private:
  Index order_;
  Numbers entries_;
};

/// target += sign * left * right
void add_product(Square& target, double sign, const Square& left, const Square& right) {
  for (Index j = 0; j < right.order(); ++j) {
    for (Index k = 0; k < right.order(); ++k) target.add_column(j, sign * right(k, j), left, k);
  }
}

/// A cone, or a scalar as a cone of order 1.
struct Block {
  /// As in DenseCone::entries().
  DenseCone::Rows rows;
  Square primal{};
  Square slack_inverse{};

  /// <A_row, matrix>, for a matrix that need not be symmetric.
  static dd_real inner(const std::vector<Entry>& row, const Square& matrix) {
    dd_real sum;
    for (const auto& [i, j, value] : row) sum += value * (matrix(i, j) + matrix(j, i));
    return sum;
  }

  static void add_row(const std::vector<Entry>& row, const dd_real& weight, Square& matrix) {
    for (const auto& [i, j, value] : row) {
      matrix(i, j) += weight * value;
      matrix(j, i) += weight * value;
    }
  }

  bool invert(Square slack) {
    slack_inverse = Square(slack.order());
    if (!slack.factor()) return false;
    for (Index j = 0; j < slack.order(); ++j) {
      slack_inverse(j, j) = 1;
      slack.solve(&slack_inverse(0, j));
    }
    return true;
  }

  /// left * Z^-1, passing over the columns of `left` that are 0.
  [[nodiscard]] Square times_inverse(const Square& left) const {
    Square result(left.order());
    for (Index k = 0; k < left.order(); ++k) {
      if (std::all_of(&left(0, k), &left(0, k) + left.order(), [](const dd_real& x) { return x.is_zero(); })) continue;
      for (Index j = 0; j < left.order(); ++j) result.add_column(j, slack_inverse(k, j), left, k);
    }
    return result;
  }

  /// X (sum of weights[i] A_i) Z^-1, over these rows.
  template <typename Rows, typename Weight>
  [[nodiscard]] Square scaled(const Rows& some, Weight weight) const {
    Square change(primal.order()), left(primal.order());
    for (const auto& [row, entries] : some) add_row(entries, weight(row), change);
    add_product(left, 1, primal, change);
    return times_inverse(left);
  }

  void add_schur(Square& schur) const {
    for (auto own = rows.begin(); own != rows.end(); ++own) {
      StopScope::poll();
      const Square image = scaled(std::span(&*own, 1), [](Index /*row*/) { return dd_real(1.0); });
      for (auto later = own; later != rows.end(); ++later)
        schur(later->first, own->first) += inner(later->second, image);
    }
  }
};

Square block_of(const BlockMatrix& matrix, std::size_t block) {
  if (block < matrix.cones.size()) return Square(matrix.cones[block]);
  return Square(Matrix::Constant(1, 1, matrix.scalars[static_cast<Index>(block - matrix.cones.size())]));
}

/// Rounds the symmetric part of `value`.
void store(const Square& value, BlockMatrix& matrix, std::size_t block) {
  const auto at = [&](Index i, Index j) { return to_double(value(i, j) + value(j, i)) / 2; };
  if (block < matrix.cones.size()) {
    matrix.cones[block] = Matrix::NullaryExpr(value.order(), value.order(), at);
  } else {
    matrix.scalars[static_cast<Index>(block - matrix.cones.size())] = at(0, 0);
  }
}

class PreciseSystem final : public NewtonSystem {
 public:
  PreciseSystem(const DenseProblem& problem, SchurSystem& plain, double stepsize)
      : problem_(problem), plain_(plain), stepsize_(stepsize) {
    for (const DenseCone& cone : problem.cones) blocks_.push_back({cone.entries()});
    for (Index col = 0; col < problem.scalar_columns.cols(); ++col) {
      Block& block = blocks_.emplace_back();
      for (Eigen::SparseMatrix<double>::InnerIterator it(problem.scalar_columns, col); it; ++it)
        block.rows[it.row()] = {{0, 0, it.value() / 2}};
    }
  }

  [[nodiscard]] PrimalDual start() const override { return plain_.start(); }
  [[nodiscard]] Residuals residuals(const PrimalDual& point) const override { return plain_.residuals(point); }
  [[nodiscard]] bool couples(const PrimalDual& direction) const override {
    return plain_.couples(direction, *residuals_);
  }
  void adjust(PrimalDual& point) const override { plain_.adjust(point); }

  bool factor(const PrimalDual& point, const Residuals& residuals, const ConeFactors& factors) override {
    point_ = &point;
    residuals_ = &residuals;
    return (!is_needed_ && plain_.factor(point, residuals, factors)) || factor_precisely();
  }

  PrimalDual direction(double target, const PrimalDual* predictor) override {
    if (!is_needed_) {
      PrimalDual change = plain_.direction(target, predictor);
      if (plain_.is_accurate() || !factor_precisely()) return change;
    }
    return precise_direction(target, predictor);
  }

 private:
  bool factor_precisely() {
    is_needed_ = false;
    schur_ = Square(problem_.rhs.size());
    for (Index row = 0; row < schur_.order(); ++row) schur_(row, row) = 1 / stepsize_;
    for (std::size_t k = 0; k < blocks_.size(); ++k) {
      blocks_[k].primal = block_of(point_->primal, k);
      if (!blocks_[k].invert(block_of(point_->slack, k))) return false;
      blocks_[k].add_schur(schur_);
    }
    // Rows may be dependent. The ridge is to these numbers what the least one of SchurMatrix is to doubles.
    constexpr double kRidge = 1e-29;
    for (Index row = 0; row < schur_.order(); ++row) schur_(row, row) += kRidge * schur_(row, row);
    return is_needed_ = schur_.factor();
  }

  /// As in SchurSystem.
  [[nodiscard]] PrimalDual precise_direction(double target, const PrimalDual* predictor) const {
    Numbers dual(schur_.order());
    for (Index row = 0; row < schur_.order(); ++row) dual[row] = -residuals_->primal[row];
    std::vector<Square> primal;
    for (std::size_t k = 0; k < blocks_.size(); ++k) {
      const Block& block = blocks_[k];
      Square left(block.primal.order());
      for (Index i = 0; i < left.order(); ++i) left(i, i) = target;
      add_product(left, 1, block.primal, block_of(residuals_->dual, k));
      if (predictor != nullptr) add_product(left, -1, block_of(predictor->primal, k), block_of(predictor->slack, k));
      Square& change = primal.emplace_back(block.times_inverse(left));
      for (Index j = 0; j < left.order(); ++j) change.add_column(j, -1.0, block.primal, j);
      for (const auto& [row, entries] : block.rows) dual[row] += Block::inner(entries, change);
    }
    schur_.solve(dual.data());
    PrimalDual change = *point_;
    for (Index row = 0; row < schur_.order(); ++row) change.dual[row] = to_double(dual[row]);
    for (std::size_t k = 0; k < blocks_.size(); ++k) {
      const Square image = blocks_[k].scaled(blocks_[k].rows, [&](Index row) { return dual[row]; });
      for (Index j = 0; j < image.order(); ++j) primal[k].add_column(j, -1.0, image, j);
      store(primal[k], change.primal, k);
    }
    change.slack = problem_.adjoint(change.dual);
    change.slack.add(-1, residuals_->dual);
    return change;
  }

  const DenseProblem& problem_;
  SchurSystem& plain_;
  double stepsize_;
  std::vector<Block> blocks_;
  Square schur_;
  bool is_needed_ = false;
  const PrimalDual* point_ = nullptr;
  const Residuals* residuals_ = nullptr;
};

}  // namespace

std::unique_ptr<NewtonSystem> precise_system(const DenseProblem& problem, SchurSystem& plain, double stepsize) {
  return std::make_unique<PreciseSystem>(problem, plain, stepsize);
}

}  // namespace specbundle::sdp
