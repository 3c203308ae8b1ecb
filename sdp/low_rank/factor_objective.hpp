// The dual of the proximal subproblem as a function of the factor, with X = R R':
//
//   q(R) = <C,X> + u'(b - A X) + |u - centre|^2 / 2t,    u = Proj(centre - t (b - A X)),    gradient 2 S(u) R.
//
// Unit rows are left out: the search keeps them exactly.
#pragma once

#include <deque>

#include "sdp/linear/dual_matrix.hpp"
#include "sdp/linear/linear_map.hpp"
#include "sdp/low_rank/outer_product.hpp"
#include "sdp/low_rank/search.hpp"

namespace specbundle::sdp {

template <typename T>
class FactorObjective {
 public:
  FactorObjective(const LinearMap& map, const SearchRequest& request, Index width)
      : map_(map),
        problem_(map.problem()),
        request_(request),
        width_(width),
        values_(map.objective_values().begin(), map.objective_values().end()),
        at_pairs_(map.pairs(problem_.unit_rows).size()),
        row_values_(problem_.rows.size()),
        dual_(Vector::Zero(problem_.rows.size())) {
    for (const ImplicitTerm& term : problem_.terms) {
      if (term.op != nullptr) {
        operators_.emplace_back(&term, Factor());
      } else {
        rank_ones_.emplace_back(&term, OuterProduct<T>(term.first, term.vector, width));
      }
    }
    if (problem_.unit_rows > 0 && !problem_.null_spaces.empty()) add_null_terms();
  }

  /// Computes u and S(u) at `factor`. Returns q minus the inner product of the factor with its product().
  double move_to(const T* factor) {
    factor_ = factor;
    const Index first_row = problem_.unit_rows;
    map_.pair_products(first_row, factor, width_, at_pairs_.data());
    for (Index row = first_row; row < dual_.size(); ++row) row_values_[row] = map_.row_value(row, at_pairs_.data());
    measure_implicit_terms();

    const Index count = dual_.size() - first_row;
    const auto centre = request_.centre.tail(count);
    const auto rhs = problem_.rhs.tail(count);
    auto dual = dual_.tail(count);
    dual = (centre - request_.stepsize * (rhs - row_values_.tail(count))).cwiseMax(problem_.lower_bounds.tail(count));
    map_.subtract_rows(dual_, first_row, at_pairs_.data(), values_.data());
    for (auto& [term, outer] : rank_ones_) outer.set_weight(weight_of(*term) * term->weight);
    return dual.dot(rhs) + (dual - centre).squaredNorm() / (2 * request_.stepsize);
  }

  /// Half the gradient, on the tile's rows.
  void product(const Tile<T>& tile, T* out) const {
    map_.multiply(values_.data(), tile.first, tile.rows, factor_, width_, out);
    for (const auto& [term, outer] : rank_ones_) outer.add_to(tile, out);
    for (const auto& [term, image] : operators_) {
      const auto [from, rows] = tile.overlap(term->first, term->size);
      if (rows <= 0) continue;
      Rows::Map(out + (from - tile.first) * width_, rows, width_) +=
          (weight_of(*term) * image.middleRows(from - term->first, rows)).template cast<T>();
    }
  }

  [[nodiscard]] const Vector& dual() const { return dual_; }

  // The diagonal of minus half the Hessian is about the sum of these two.

  /// Z's part, for each row of the factor.
  [[nodiscard]] Vector curvature(const Vector& multipliers) const {
    Vector result(problem_.order());
    const auto rows = map_.sparse_rows(values_.data(), 0, result.size());
    for (Index i = 0; i < result.size(); ++i) {
      double diagonal = 0;
      double squares = 0;
      for (auto k = rows.starts[i]; k < rows.starts[i + 1]; ++k) {
        const double value = rows.values[k];
        (rows.columns[k] == i ? diagonal : squares) += rows.columns[k] == i ? value : value * value;
      }
      // At the optimum Z is psd, so its diagonal dominates its rows. Before that, this keeps the estimate positive.
      result[i] = std::max(multipliers[i] - diagonal, std::sqrt(squares));
    }
    for (const auto& [term, image] : operators_) {
      result.segment(term->first, term->size).array() += std::abs(weight_of(*term)) * term->norm_bound() / 2;
    }
    return result;
  }

  /// Adds the penalty's part for each element, given the squares of the elements. It is small in light columns.
  void add_penalty_curvature(const T* squares, T* out) const {
    for (Index row = problem_.unit_rows; row < dual_.size(); ++row) {
      if (dual_[row] == problem_.lower_bounds[row]) continue;
      for (const auto& [i, j, value] : problem_.rows[row]) {
        const auto weight = static_cast<T>(2 * request_.stepsize * value * value);
        kernels::combine(T{1}, out + i * width_, weight, squares + j * width_, width_, out + i * width_);
        if (i != j) kernels::combine(T{1}, out + j * width_, weight, squares + i * width_, width_, out + j * width_);
      }
    }
  }

 private:
  using Rows = Eigen::Matrix<T, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;

  [[nodiscard]] double weight_of(const ImplicitTerm& term) const { return term.row < 0 ? 1 : -dual_[term.row]; }

  /// Unit rows keep the search from staying orthogonal to a null vector v. So C gets a term -(h v' + v h'), which is 0
  /// on every feasible X. At the centre it cuts S's coupling of v to the rest, and puts v low in the spectrum.
  void add_null_terms() {
    constexpr double kDepth = 2;  // in curvatures along v
    const Vector curvatures = curvature(request_.centre);
    const DualMatrix matrix(map_, request_.centre);
    for (const auto& [block, space] : problem_.null_spaces) {
      const Vector depths =
          kDepth * space.cwiseAbs2().transpose() * curvatures.segment(problem_.block_starts[block], space.rows());
      Factor pulls = matrix.block(block).times(space);
      pulls += space * ((Matrix(depths.asDiagonal()) - space.transpose() * pulls) / 2).eval();
      for (Index k = 0; k < space.cols(); ++k) {
        const double length = pulls.col(k).norm();
        for (const double sign : {-1.0, 1.0}) {
          const ImplicitTerm& term = null_terms_.emplace_back(
              ImplicitTerm{ImplicitTerm::kObjective, problem_.block_starts[block], space.rows(), -sign * length / 2,
                           pulls.col(k) / std::max(length, 1e-300) + sign * space.col(k)});
          rank_ones_.emplace_back(&term, OuterProduct<T>(term.first, term.vector, width_));
        }
      }
    }
  }

  void measure_implicit_terms() {
    for (auto& [term, outer] : rank_ones_) {
      const double squares = outer.measure(factor_, width_);
      if (term->row >= 0) row_values_[term->row] += term->weight * squares;
    }
    for (auto& [term, image] : operators_) {
      const Factor part = Rows::Map(factor_ + term->first * width_, term->size, width_).template cast<double>();
      image = term->times(part);
      if (term->row >= 0) row_values_[term->row] += part.cwiseProduct(image).sum();
    }
  }

  const LinearMap& map_;
  const Reduced& problem_;
  const SearchRequest& request_;
  Index width_;
  const T* factor_ = nullptr;
  std::vector<T> values_;
  std::vector<T> at_pairs_;
  Vector row_values_;
  Vector dual_;
  std::deque<ImplicitTerm> null_terms_;
  std::vector<std::pair<const ImplicitTerm*, OuterProduct<T>>> rank_ones_;
  std::vector<std::pair<const ImplicitTerm*, Factor>> operators_;
};

}  // namespace specbundle::sdp
