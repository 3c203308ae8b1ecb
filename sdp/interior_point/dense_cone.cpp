#include "sdp/interior_point/dense_cone.hpp"

#include "base/entries.hpp"

namespace specbundle::sdp {

PairedRows::PairedRows(Index order, const MatrixList& rows)
    : starts(rows.starts.begin(), rows.starts.end()), pair_of(number_places(rows.entries, order).of_entry) {
  for (const Entry& entry : rows.entries) {
    if (pair_of[weights.size()] == std::ssize(pairs)) pairs.push_back({entry.row, entry.col});
    weights.push_back(entry.value * multiplicity(entry) / 2);
  }
}

MatrixList list_of(const DenseCone::Rows& rows) {
  MatrixList list;
  for (const auto& [row, entries] : rows) list.push_back(entries);
  return list;
}

DenseCone::DenseCone(Index order, const Rows& rows) : order_(order), data_(order, list_of(rows)) {
  for (const auto& [row, entries] : rows) rows_.push_back(row);
}

DenseCone::Rows DenseCone::entries() const {
  Rows result;
  for (Index row = 0; row < std::ssize(rows_); ++row) {
    for (auto k = data_.starts[row]; k < data_.starts[row + 1]; ++k) {
      const auto [i, j] = data_.pairs[data_.pair_of[k]];
      result[rows_[row]].push_back({i, j, data_.weights[k]});
    }
  }
  return result;
}

void DenseCone::apply(const Matrix& matrix, Vector& out) const {
  for (Index row = 0; row < std::ssize(rows_); ++row) {
    double sum = 0;
    for (auto k = data_.starts[row]; k < data_.starts[row + 1]; ++k) {
      const auto [i, j] = data_.pairs[data_.pair_of[k]];
      sum += data_.weights[k] * (matrix(i, j) + matrix(j, i));
    }
    out[rows_[row]] += sum;
  }
}

Matrix DenseCone::adjoint(const Vector& dual) const {
  Vector sums = Vector::Zero(std::ssize(data_.pairs));
  for (Index row = 0; row < std::ssize(rows_); ++row) {
    for (auto k = data_.starts[row]; k < data_.starts[row + 1]; ++k)
      sums[data_.pair_of[k]] += dual[rows_[row]] * data_.weights[k];
  }
  Matrix result = Matrix::Zero(order_, order_);
  for (Index p = 0; p < sums.size(); ++p) {
    result(data_.pairs[p].row, data_.pairs[p].col) += sums[p];
    result(data_.pairs[p].col, data_.pairs[p].row) += sums[p];
  }
  return result;
}

}  // namespace specbundle::sdp
