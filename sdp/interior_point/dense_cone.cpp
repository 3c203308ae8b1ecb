#include "sdp/interior_point/dense_cone.hpp"

#include "base/entries.hpp"

namespace specbundle::sdp {

DenseCone::DenseCone(Index order, const Rows& rows) : order_(order) {
  std::vector<Entry> all;
  for (const auto& [row, entries] : rows) {
    rows_.push_back(row);
    all.insert(all.end(), entries.begin(), entries.end());
    starts_.push_back(std::ssize(all));
  }
  pair_of_ = number_places(all, order).of_entry;
  for (Index k = 0; k < std::ssize(all); ++k) {
    if (pair_of_[k] == std::ssize(pairs_)) pairs_.push_back({all[k].row, all[k].col});
    values_.push_back(all[k].value * multiplicity(all[k]) / 2);
  }
}

DenseCone::Rows DenseCone::entries() const {
  Rows result;
  for (Index row = 0; row < std::ssize(rows_); ++row) {
    for (auto k = starts_[row]; k < starts_[row + 1]; ++k)
      result[rows_[row]].push_back({pairs_[pair_of_[k]].row, pairs_[pair_of_[k]].col, values_[k]});
  }
  return result;
}

void DenseCone::apply(const Matrix& matrix, Vector& out) const {
  for (Index row = 0; row < std::ssize(rows_); ++row) {
    double sum = 0;
    for (auto k = starts_[row]; k < starts_[row + 1]; ++k) {
      const auto [i, j] = pairs_[pair_of_[k]];
      sum += values_[k] * (matrix(i, j) + matrix(j, i));
    }
    out[rows_[row]] += sum;
  }
}

Matrix DenseCone::adjoint(const Vector& dual) const {
  Vector sums = Vector::Zero(std::ssize(pairs_));
  for (Index row = 0; row < std::ssize(rows_); ++row) {
    for (auto k = starts_[row]; k < starts_[row + 1]; ++k) sums[pair_of_[k]] += dual[rows_[row]] * values_[k];
  }
  Matrix result = Matrix::Zero(order_, order_);
  for (Index p = 0; p < sums.size(); ++p) {
    result(pairs_[p].row, pairs_[p].col) += sums[p];
    result(pairs_[p].col, pairs_[p].row) += sums[p];
  }
  return result;
}

}  // namespace specbundle::sdp
