#include "sdp/linear/dual_matrix.hpp"

#include <algorithm>

namespace specbundle::sdp {

DualMatrix::DualMatrix(const LinearMap& map, const Vector& dual) : map_(map), values_(map.objective_values()) {
  Vector scratch(map.pairs(0).size());
  map.subtract_rows(dual, 0, scratch.data(), values_.data());
  for (const ImplicitTerm& term : map.problem().terms) terms_.emplace_back(term.row < 0 ? 1 : -dual[term.row], &term);
  std::ranges::stable_sort(terms_, {}, [](const auto& term) { return term.second->first; });
}

DualMatrix::Block::Block(const DualMatrix& whole, Index block)
    : whole_(whole), first_(whole.map_.problem().block_starts[block]), order_(whole.map_.problem().block_order(block)) {
  const auto rows = whole.map_.sparse_rows(whole.values_.data(), first_, order_);
  for (Index row = 0; row < order_; ++row) {
    const Index length = rows.starts[row + 1] - rows.starts[row];
    radius_ = std::max(radius_, Vector::Map(rows.values + rows.starts[row], length).lpNorm<1>());
  }
  const auto from = [&](Index index) {
    return std::ranges::lower_bound(whole.terms_, index, {}, [](const auto& term) { return term.second->first; });
  };
  terms_ = {from(first_), from(first_ + order_)};
  for (const auto& [weight, term] : terms_) radius_ += std::abs(weight) * term->norm_bound();
}

void DualMatrix::Block::multiply(const double* in, double* out) const {
  const auto rows = whole_.map_.sparse_rows(whole_.values_.data(), first_, order_);
  const auto entries = [&](auto add) {
    for (Index col = 0; col < order_; ++col) {
      for (auto k = rows.starts[col]; k < rows.starts[col + 1]; ++k) add(rows.columns[k] - first_, col, rows.values[k]);
    }
  };
  if (whole_.map_.is_full(first_)) {
    Vector::Map(out, order_).noalias() =
        Matrix::Map(rows.values + rows.starts[0], order_, order_).selfadjointView<Eigen::Lower>() *
        Vector::Map(in, order_);
  } else {
    if (!banded_) banded_.emplace(order_, entries);
    banded_->multiply(in, out);
  }
  for (const auto& [weight, term] : terms_) {
    const auto x = Vector::Map(in + (term->first - first_), term->size);
    auto y = Vector::Map(out + (term->first - first_), term->size);
    if (term->op == nullptr) {
      y += (weight * term->weight * term->vector.dot(x)) * term->vector;
    } else {
      y += weight * term->times(Factor(x)).col(0);
    }
  }
}

Factor DualMatrix::Block::times(const Factor& in) const {
  Factor out = whole_.map_.times(whole_.values_, first_, in);
  for (const auto& [weight, term] : terms_) {
    const Index offset = term->first - first_;
    out.middleRows(offset, term->size) += weight * term->times(in.middleRows(offset, term->size));
  }
  return out;
}

}  // namespace specbundle::sdp
